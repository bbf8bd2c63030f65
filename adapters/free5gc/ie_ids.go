package free5gc

import "github.com/nrcast/nrcast/internal/asn1/aper"

// The IEs that this package knows, with the numbers and names of §9.4.7.
var (
	idAMFName                         = aper.ID{Number: 1, Name: "AMFName"}
	idAMFUENGAPID                     = aper.ID{Number: 10, Name: "AMF-UE-NGAP-ID"}
	idBroadcastCancelledAreaList      = aper.ID{Number: 12, Name: "BroadcastCancelledAreaList"}
	idBroadcastCompletedAreaList      = aper.ID{Number: 13, Name: "BroadcastCompletedAreaList"}
	idCancelAllWarningMessages        = aper.ID{Number: 14, Name: "CancelAllWarningMessages"}
	idCause                           = aper.ID{Number: 15, Name: "Cause"}
	idCellIDListForRestart            = aper.ID{Number: 16, Name: "CellIDListForRestart"}
	idConcurrentWarningMessageInd     = aper.ID{Number: 17, Name: "ConcurrentWarningMessageInd"}
	idCriticalityDiagnostics          = aper.ID{Number: 19, Name: "CriticalityDiagnostics"}
	idDataCodingScheme                = aper.ID{Number: 20, Name: "DataCodingScheme"}
	idDefaultPagingDRX                = aper.ID{Number: 21, Name: "DefaultPagingDRX"}
	idEmergencyAreaIDListForRestart   = aper.ID{Number: 23, Name: "EmergencyAreaIDListForRestart"}
	idFiveGSTMSI                      = aper.ID{Number: 26, Name: "FiveG-S-TMSI"}
	idGlobalRANNodeID                 = aper.ID{Number: 27, Name: "GlobalRANNodeID"}
	idMessageIdentifier               = aper.ID{Number: 35, Name: "MessageIdentifier"}
	idNumberOfBroadcastsRequested     = aper.ID{Number: 47, Name: "NumberOfBroadcastsRequested"}
	idPLMNSupportList                 = aper.ID{Number: 80, Name: "PLMNSupportList"}
	idPWSFailedCellIDList             = aper.ID{Number: 81, Name: "PWSFailedCellIDList"}
	idRANNodeName                     = aper.ID{Number: 82, Name: "RANNodeName"}
	idRANUENGAPID                     = aper.ID{Number: 85, Name: "RAN-UE-NGAP-ID"}
	idRelativeAMFCapacity             = aper.ID{Number: 86, Name: "RelativeAMFCapacity"}
	idRepetitionPeriod                = aper.ID{Number: 87, Name: "RepetitionPeriod"}
	idResetType                       = aper.ID{Number: 88, Name: "ResetType"}
	idSerialNumber                    = aper.ID{Number: 95, Name: "SerialNumber"}
	idServedGUAMIList                 = aper.ID{Number: 96, Name: "ServedGUAMIList"}
	idSupportedTAList                 = aper.ID{Number: 102, Name: "SupportedTAList"}
	idTAIListForRestart               = aper.ID{Number: 104, Name: "TAIListForRestart"}
	idTimeToWait                      = aper.ID{Number: 107, Name: "TimeToWait"}
	idUEConnectionList                = aper.ID{Number: 111, Name: "UE-associatedLogicalNG-connectionList"}
	idUserLocationInformation         = aper.ID{Number: 121, Name: "UserLocationInformation"}
	idWarningAreaList                 = aper.ID{Number: 122, Name: "WarningAreaList"}
	idWarningMessageContents          = aper.ID{Number: 123, Name: "WarningMessageContents"}
	idWarningSecurityInfo             = aper.ID{Number: 124, Name: "WarningSecurityInfo"}
	idWarningType                     = aper.ID{Number: 125, Name: "WarningType"}
	idWarningAreaCoordinates          = aper.ID{Number: 141, Name: "WarningAreaCoordinates"}
	idSNSSAI                          = aper.ID{Number: 148, Name: "S-NSSAI"}
	idNGRANTNLAssociationToRemoveList = aper.ID{Number: 167, Name: "NGRAN-TNLAssociationToRemoveList"}
	idMBSQoSFlowsToBeSetupModList     = aper.ID{Number: 297, Name: "MBS-QoSFlowsToBeSetupModList"}
	idMBSServiceArea                  = aper.ID{Number: 298, Name: "MBS-ServiceArea"}
	idMBSSessionID                    = aper.ID{Number: 299, Name: "MBS-SessionID"}
	idSetupRequestTransfer            = aper.ID{Number: 315, Name: "MBSSessionSetupRequestTransfer"}
	idSetupResponseTransfer           = aper.ID{Number: 316, Name: "MBSSessionSetupResponseTransfer"}
	idModificationRequestTransfer     = aper.ID{Number: 349, Name: "MBSSessionModificationRequestTransfer"}
	idModificationResponseTransfer    = aper.ID{Number: 350, Name: "MBSSessionModificationResponseTransfer"}
	idMBSIntendedServiceAreaList      = aper.ID{Number: 449, Name: "MBS-IntendedServiceAreaList"}
)
