package namf

import (
	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/pws/cbs"
)

// This file has the PwsInformation, which both a transfer and a notification carry.

// KeyOf returns the identifier and serial number of the warning that a message is
// about, or zero if it is about none.
func KeyOf(message free5gc.Message) cbs.Key {
	switch m := message.(type) {
	case *free5gc.WriteReplaceWarningRequest:
		return m.Key
	case *free5gc.WriteReplaceWarningResponse:
		return m.Key
	case *free5gc.PWSCancelRequest:
		return m.Key
	case *free5gc.PWSCancelResponse:
		return m.Key
	}
	return cbs.Key{}
}

// pwsModel returns the JSON that describes a message in the NGAP part.
func pwsModel(message free5gc.Message) *models.Amf_Comm_PwsInformation {
	key := KeyOf(message)
	return &models.Amf_Comm_PwsInformation{
		MessageIdentifier: int32(key.ID),
		SerialNumber:      int32(key.Serial),
		PwsContainer: &models.Amf_Comm_N2InfoContent{
			NgapMessageType: int32(message.Header().Procedure),
			NgapData:        ngapRef,
		},
	}
}

// pwsPDU returns the PDU that a container of the body refers to, both parsed and as it came.
func (r related[T]) pwsPDU(container *models.Amf_Comm_N2InfoContainer) (free5gc.Message, []byte, error) {
	if container == nil || container.PwsInfo == nil || container.PwsInfo.PwsContainer == nil {
		return nil, nil, missing("pwsInfo.pwsContainer")
	}
	pdu, err := r.ngapData("pwsContainer", container.PwsInfo.PwsContainer.NgapData)
	if err != nil {
		return nil, nil, err
	}
	message, err := free5gc.Parse(pdu)
	if err != nil {
		return nil, nil, incorrect("the NGAP part cannot be read: %v", err)
	}
	return message, pdu, nil
}
