package namf

// The reasons for which OCUDU is not sent a request, beside that it would carry a warning too far.
const (
	OutsideArea    Reason = "it has no cell in the area, and would broadcast in all"
	TakesNoTrigger Reason = "it drops coordinates, so a geo-fencing trigger is of no use to it"
	TakesNoCancel  Reason = "it takes no cancel, and stops after one broadcast"
)
