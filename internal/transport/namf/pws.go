package namf

import (
	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/pws/cbs"
)

// This file has the PwsInformation, which both a transfer and a notification carry.

// n2Container is an N2InfoContainer of the classes that we serve.
type n2Container struct {
	Class Class           `json:"n2InformationClass"`
	PWS   *pwsInformation `json:"pwsInfo"`
}

// pwsInformation replaces two members of the library's model, which leaves out a zero although they are required.
type pwsInformation struct {
	models.Amf_Comm_PwsInformation
	MessageIdentifier int32 `json:"messageIdentifier"`
	SerialNumber      int32 `json:"serialNumber"`
}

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

// pwsModel returns the JSON that describes a message in the NGAP part. An indication is about no
// warning, and has zeros for the identifier and the serial number.
func pwsModel(message free5gc.Message) *pwsInformation {
	key := KeyOf(message)
	info := &pwsInformation{MessageIdentifier: int32(key.ID), SerialNumber: int32(key.Serial)}
	info.PwsContainer = &models.Amf_Comm_N2InfoContent{
		NgapMessageType: int32(message.Header().Procedure),
		NgapData:        ngapRef,
	}
	return info
}

// pwsPDU returns the PDU that a container of the body refers to, both parsed and as it came.
func (r related[T]) pwsPDU(container *n2Container) (free5gc.Message, []byte, error) {
	if container == nil || container.PWS == nil || container.PWS.PwsContainer == nil {
		return nil, nil, missing("pwsInfo.pwsContainer")
	}
	pdu, err := r.ngapData("pwsContainer", container.PWS.PwsContainer.NgapData)
	if err != nil {
		return nil, nil, err
	}
	message, err := free5gc.Parse(pdu)
	if err != nil {
		return nil, nil, incorrect("the NGAP part cannot be read: %v", err)
	}
	return message, pdu, nil
}
