package ngaptype

import (
	"errors"
	"fmt"
	"slices"

	"github.com/free5gc/ngap"
	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// NGAP is this adapter in the form that package live takes.
type NGAP struct{}

// The procedures of MBS broadcast sessions (§9.4.7), which the library does not have.
const (
	broadcastSessionModification = 66
	broadcastSessionRelease      = 67
	broadcastSessionSetup        = 68
)

// Handle is [Handler.Handle] for an encoded PDU. It decodes only warning requests. It
// refuses those for MBS sessions, so that the core need not wait for an answer.
func (NGAP) Handle(node *plugin.Node, now rrc.Slot, pdu []byte) (reply []byte, handled bool) {
	// The first octet has the type of message, and the second the procedure code.
	const initiatingMessage = 0
	if len(pdu) < 2 || pdu[0] != initiatingMessage {
		return nil, false
	}

	procedure := ngapType.ProcedureCode{Value: int64(pdu[1])}
	switch procedure.Value {
	case ngapType.ProcedureCodeWriteReplaceWarning, ngapType.ProcedureCodePWSCancel:
		request, err := decode(pdu)
		if err != nil {
			return errorIndication(procedure, &transferSyntaxError), true
		}
		return NewHandler(node).Handle(now, request)
	case broadcastSessionModification, broadcastSessionRelease, broadcastSessionSetup:
		return errorIndication(procedure, &abstractSyntaxError), true
	}
	return nil, false
}

// decode keeps a panic of the library from ending the host.
func decode(pdu []byte) (decoded *ngapType.NGAPPDU, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the decoder gave up: %v", cause)
		}
	}()
	return ngap.Decoder(pdu)
}

// ReadSetup reads the NG Setup Request of a gNB.
func (NGAP) ReadSetup(pdu []byte) (plugin.Setup, error) {
	decoded, err := decode(pdu)
	if err != nil {
		return plugin.Setup{}, err
	}
	if decoded.InitiatingMessage == nil || decoded.InitiatingMessage.Value.NGSetupRequest == nil {
		return plugin.Setup{}, errors.New("it is another message")
	}

	var setup plugin.Setup
	for _, ie := range decoded.InitiatingMessage.Value.NGSetupRequest.ProtocolIEs.List {
		readSetupIE(&setup, ie.Value)
	}
	if setup.IDBits == 0 {
		return plugin.Setup{}, errors.New("it has no gNB id")
	}
	return setup, nil
}

func readSetupIE(setup *plugin.Setup, value ngapType.NGSetupRequestIEsValue) {
	const shortestPagingCycle rrc.Frames = 32 // each further value of PagingDRX doubles it
	switch {
	case value.GlobalRANNodeID != nil:
		if gnb := value.GlobalRANNodeID.GlobalGNBID; gnb != nil && gnb.GNBID.GNBID != nil {
			setup.PLMN = fromPLMN(gnb.PLMNIdentity)
			setup.ID = uint32(fromBits(*gnb.GNBID.GNBID))
			setup.IDBits = int(gnb.GNBID.GNBID.BitLength)
		}
	case value.RANNodeName != nil:
		setup.Name = value.RANNodeName.Value
	case value.DefaultPagingDRX != nil:
		setup.PagingCycle = shortestPagingCycle << value.DefaultPagingDRX.Value
	case value.SupportedTAList != nil:
		for _, area := range value.SupportedTAList.List {
			readSupportedTA(setup, area)
		}
	}
}

func readSupportedTA(setup *plugin.Setup, area ngapType.SupportedTAItem) {
	setup.TACs = append(setup.TACs, rrc.TAC(fromOctets(area.TAC.Value)))
	for _, network := range area.BroadcastPLMNList.List {
		for _, item := range network.TAISliceSupportList.List {
			if slice := fromSNSSAI(item.SNSSAI); !slices.Contains(setup.Slices, slice) {
				setup.Slices = append(setup.Slices, slice)
			}
		}
	}
}

func fromSNSSAI(snssai ngapType.SNSSAI) plugin.Slice {
	slice := plugin.Slice{SST: uint8(fromOctets(snssai.SST.Value))}
	if snssai.SD != nil {
		slice.SD = rrc.Some(uint32(fromOctets(snssai.SD.Value)))
	}
	return slice
}
