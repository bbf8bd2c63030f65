package free5gc

import "github.com/nrcast/nrcast/internal/asn1/aper"

// A qosFlow is an MBS QoS flow with a standardised 5QI and no optional parameter.
// It neither pre-empts other flows nor can be pre-empted. It is only ever written.
type qosFlow struct {
	id            int
	fiveQI        int
	priorityLevel int
}

// DefaultTransfer returns a request transfer (§9.3.5.3) for a sender that has no
// user plane: one QoS flow of 5QI 9, and no tunnel.
func DefaultTransfer() []byte {
	const maxFlows = 64
	flows := []qosFlow{{id: 1, fiveQI: 9, priorityLevel: 8}}
	ies := []aper.IE{
		aper.Mandatory(idMBSQoSFlowsToBeSetupModList, aper.Reject, func(c *aper.Codec) {
			aper.List(c, &flows, 1, maxFlows, codeQoSFlow)
		}),
	}

	// Every value is a constant within its range, so there is no error.
	transfer, _ := aper.Encode("MBSSessionSetupOrModRequestTransfer", func(c *aper.Codec) { c.Container(ies) })
	return transfer
}

func codeQoSFlow(c *aper.Codec, flow *qosFlow) {
	c.Sequence(func() {
		aper.ExtensibleInteger(c.Component("mBSqosFlowIdentifier"), &flow.id, 0, 63)
		flow.codeParameters(c.Component("mBSqosFlowLevelQosParameters"))
	})
}

func (f *qosFlow) codeParameters(c *aper.Codec) {
	var hasGBR, hasReflectiveQoS, hasAdditionalInformation bool
	c.Sequence(func() {
		f.codeCharacteristics(c.Component("qosCharacteristics"))
		f.codeRetentionPriority(c.Component("allocationAndRetentionPriority"))
	}, &hasGBR, &hasReflectiveQoS, &hasAdditionalInformation)
}

func (f *qosFlow) codeCharacteristics(c *aper.Codec) {
	nonDynamic := 0
	aper.Choice(c, &nonDynamic, []string{"nonDynamic5QI", "dynamic5QI"}, func() {
		var hasPriorityLevel, hasAveragingWindow, hasBurstVolume bool
		c.Sequence(func() {
			aper.ExtensibleInteger(c.Component("fiveQI"), &f.fiveQI, 0, 255)
		}, &hasPriorityLevel, &hasAveragingWindow, &hasBurstVolume)
	})
}

func (f *qosFlow) codeRetentionPriority(c *aper.Codec) {
	var mayPreempt, preemptable bool
	c.Sequence(func() {
		aper.Integer(c.Component("priorityLevelARP"), &f.priorityLevel, 1, 15)
		aper.OneOf(c.Component("pre-emptionCapability"), &mayPreempt, false, true)
		aper.OneOf(c.Component("pre-emptionVulnerability"), &preemptable, false, true)
	})
}
