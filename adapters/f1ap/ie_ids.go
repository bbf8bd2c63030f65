package f1ap

import "github.com/nrcast/nrcast/internal/asn1/aper"

// The IEs that this package reads and writes (§9.4.7).
var (
	idCause                    = aper.ID{Number: 0, Name: "Cause"}
	idCriticalityDiagnostics   = aper.ID{Number: 7, Name: "CriticalityDiagnostics"}
	idCUUEID                   = aper.ID{Number: 40, Name: "gNB-CU-UE-F1AP-ID"}
	idDUUEID                   = aper.ID{Number: 41, Name: "gNB-DU-UE-F1AP-ID"}
	idDUID                     = aper.ID{Number: 42, Name: "gNB-DU-ID"}
	idDUName                   = aper.ID{Number: 45, Name: "gNB-DU-Name"}
	idResetType                = aper.ID{Number: 48, Name: "ResetType"}
	idTimeToWait               = aper.ID{Number: 77, Name: "TimeToWait"}
	idTransactionID            = aper.ID{Number: 78, Name: "TransactionID"}
	idConnectionItem           = aper.ID{Number: 80, Name: "UE-associatedLogicalF1-ConnectionItem"}
	idConnectionListResAck     = aper.ID{Number: 81, Name: "UE-associatedLogicalF1-ConnectionListResAck"}
	idCUName                   = aper.ID{Number: 82, Name: "gNB-CU-Name"}
	idTAISliceSupportList      = aper.ID{Number: 131, Name: "TAISliceSupportList"}
	idPWSSystemInformation     = aper.ID{Number: 140, Name: "PWSSystemInformation"}
	idRepetitionPeriod         = aper.ID{Number: 141, Name: "RepetitionPeriod"}
	idNumberOfBroadcastRequest = aper.ID{Number: 142, Name: "NumberofBroadcastRequest"}
	idCancelAllWarningMessages = aper.ID{Number: 157, Name: "Cancel-all-Warning-Messages-Indicator"}
	idCURRCVersion             = aper.ID{Number: 170, Name: "GNB-CU-RRC-Version"}
	idDURRCVersion             = aper.ID{Number: 171, Name: "GNB-DU-RRC-Version"}
	idNotificationInformation  = aper.ID{Number: 220, Name: "NotificationInformation"}
	idAdditionalSIBMessageList = aper.ID{Number: 231, Name: "AdditionalSIBMessageList"}
	idReportingRequestType     = aper.ID{Number: 365, Name: "ReportingRequestType"}
	idTimeReferenceInformation = aper.ID{Number: 366, Name: "TimeReferenceInformation"}
)

// The lists of cells, each with the id of the list and that of its entries.
var (
	cellsFailedToBeActivated = newCellList(1, 2, "Cells-Failed-to-be-Activated")
	cellsToBeActivated       = newCellList(3, 4, "Cells-to-be-Activated")
	cellsToBeDeactivated     = newCellList(5, 6, "Cells-to-be-Deactivated")
	servedCells              = newCellList(44, 43, "gNB-DU-Served-Cells")
	servedCellsToAdd         = newCellList(58, 57, "Served-Cells-To-Add")
	servedCellsToDelete      = newCellList(60, 59, "Served-Cells-To-Delete")
	servedCellsToModify      = newCellList(62, 61, "Served-Cells-To-Modify")
	cellsStatus              = newCellList(89, 88, "Cells-Status")
	cellsToBeBroadcast       = newCellList(144, 145, "Cells-To-Be-Broadcast")
	cellsBroadcastCompleted  = newCellList(146, 147, "Cells-Broadcast-Completed")
	broadcastToBeCancelled   = newCellList(148, 149, "Broadcast-To-Be-Cancelled")
	cellsBroadcastCancelled  = newCellList(150, 151, "Cells-Broadcast-Cancelled")
	cellsForRestart          = newCellList(152, 153, "NR-CGI-List-For-Restart")
	pwsFailedCells           = newCellList(154, 155, "PWS-Failed-NR-CGI")
	dedicatedSIUEs           = newCellList(189, 190, "Dedicated-SIDelivery-NeededUE")
)

// The IEs of Release 18 that this package has no use for, and that are marked reject. They
// are named so that they count as understood. Those marked ignore need no name.
var (
	idProtectedEUTRAResourcesList  = aper.ID{Number: 105, Name: "Protected-EUTRA-Resources-List"}
	idCUSystemInformation          = aper.ID{Number: 118, Name: "gNB-CUSystemInformation"}
	idDUTNLAssociationToRemoveList = aper.ID{Number: 228, Name: "GNB-DU-TNL-Association-To-Remove-List"}
	idULBHNonUPTrafficMapping      = aper.ID{Number: 287, Name: "UL-BH-Non-UP-Traffic-Mapping"}
	idNPNBroadcastInformation      = aper.ID{Number: 383, Name: "NPNBroadcastInformation"}
	idNPNSupportInfo               = aper.ID{Number: 384, Name: "NPNSupportInfo"}
	idExtendedTAISliceSupportList  = aper.ID{Number: 390, Name: "ExtendedTAISliceSupportList"}
	idSSBsToBeActivated            = aper.ID{Number: 744, Name: "SSBs-withinTheCell-tobe-Activated-List"}
	idRRCTerminatingIABDonorInfo   = aper.ID{Number: 761, Name: "RRC-Terminating-IAB-Donor-Related-Info"}
	idRRCTerminatingIABDonorID     = aper.ID{Number: 762, Name: "RRC-Terminating-IAB-Donor-gNB-ID"}
	idNCGIToBeUpdatedList          = aper.ID{Number: 763, Name: "NCGI-to-be-Updated-List"}
)
