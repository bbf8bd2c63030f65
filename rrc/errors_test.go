package rrc_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/rrc"
)

func zeros(bits int) string { return strings.Repeat("0", bits) }

func bcchChannelError(message []byte) error {
	_, err := rrc.BCCHChannel(message)
	return err
}

// The inputs are spelled out field by field from the ASN.1, and the expected bits
// are counted from them.
func TestErrorsNameTheFieldAndTheBit(t *testing.T) {
	const (
		// Bits 0 to 9: c1, systemInformation twice, two absent extensions, one SIB.
		siHeader = "0 0 0 00 00000 "
		// Bits 0 to 9: c1, mbsBroadcastConfiguration twice, then presence bits for the
		// sessions and for nonCriticalExtension.
		mcchHeader = "0 0 0 1000001 "
	)
	// Bits 10 to 19 say one session. It takes bits 20 to 81: no optional field, plmn-Index 1,
	// serviceId, g-RNTI, and one bearer of 11 bits.
	oneSession := zeros(10) + " 0000 0 0000 " + zeros(24+16) + " 00 " + zeros(11)
	// Bits 13 to 71 of a SIB1: cellAccessRelatedInfo up to the middle of its first cellIdentity.
	// The digits of 208/93 start at bit 27, and cellIdentity at bit 48.
	cellAccess := "0 0 0000 0 00 0000 1 0010 0000 1000 0 1001 0011 " + zeros(24)

	si := systemInformationCodec(rrc.Standard).parseError
	tests := []struct {
		name  string
		parse func([]byte) error
		bits  string
		cause error
		want  string
	}{
		{
			name:  "a length",
			parse: si,
			bits:  "0 0 0 00 000",
			cause: rrc.ErrTruncated,
			want:  "length of sib-TypeAndInfo at bit 5 needs 5 bits, with 3 left",
		},
		{
			name:  "a root field",
			parse: si,
			bits:  siHeader + "0100 0 0 " + zeros(16+8),
			cause: rrc.ErrTruncated,
			want:  "sib-TypeAndInfo[0].sib6.serialNumber at bit 32 needs 16 bits, with 8 left",
		},
		{
			name:  "a presence bit",
			parse: si,
			bits:  siHeader + "0110 0 0",
			cause: rrc.ErrTruncated,
			want: "presence bit of sib-TypeAndInfo[0].sib8.warningAreaCoordinatesSegment " +
				"at bit 16 needs 1 bit, with 0 left",
		},
		{
			// After bit 64 come the bitmap, an open type of 4 octets, and in it 2 octets of coordinates.
			name:  "a field in an extension group",
			parse: si,
			bits:  siHeader + "0100 1 0 " + zeros(48) + " 0000000 1 00000100 1 00000010 1111111",
			cause: rrc.ErrTruncated,
			want:  "sib-TypeAndInfo[0].sib6.warningAreaCoordinates at bit 89 needs 16 bits, with 7 left",
		},
		{
			name:  "a field that is longer than its extension group",
			parse: si,
			bits:  siHeader + "0100 1 0 " + zeros(48) + " 0000000 1 00000010 1 00000010 " + zeros(64),
			cause: rrc.ErrTruncated,
			want:  "sib-TypeAndInfo[0].sib6.warningAreaCoordinates at bit 89 needs 16 bits, with 7 left",
		},
		{
			name:  "an open type",
			parse: si,
			bits:  siHeader + "1 0 010010 00000011 " + zeros(6),
			cause: rrc.ErrTruncated,
			want:  "sib-TypeAndInfo[0].sib27 at bit 26 needs 24 bits, with 6 left",
		},
		{
			// The first SIB is an empty SIB9. The second is a SIB3 with one neighbour, from bit 29 on.
			name:  "a SIB that is only stepped over",
			parse: si,
			bits:  "0 0 0 00 00001 0111 0 00 0001 0 100 0000 0 000 1111111111 " + zeros(5),
			cause: rrc.ErrRange,
			want:  "sib-TypeAndInfo[1].sib3.intraFreqNeighCellList[0].physCellId at bit 33 is 1023, not in 0..1007",
		},
		{
			name:  "positioning SIBs",
			parse: si,
			bits:  "0 0 1",
			cause: rrc.ErrUnsupported,
			want:  "criticalExtensions at bit 2 is criticalExtensionsFuture, as for positioning SIBs",
		},
		{
			name:  "SIB1 for an SI message",
			parse: si,
			bits:  "0 1",
			cause: rrc.ErrUnsupported,
			want:  "BCCH-DL-SCH-MessageType at bit 0 is systemInformationBlockType1",
		},
		{
			name:  "a later class of message",
			parse: bcchChannelError,
			bits:  "1",
			cause: rrc.ErrUnsupported,
			want:  "BCCH-DL-SCH-MessageType at bit 0 is messageClassExtension",
		},
		{
			name:  "a field of SIB1 that is only stepped over",
			parse: sib1Codec().parseError,
			bits:  "0 1 10000000000 0000 111111",
			cause: rrc.ErrRange,
			want:  "cellSelectionInfo.q-RxLevMin at bit 17 is -7, not in -70..-22",
		},
		{
			name:  "a field in a list of SIB1",
			parse: sib1Codec().parseError,
			bits:  "0 1 00000000000 " + cellAccess,
			cause: rrc.ErrTruncated,
			want:  "cellAccessRelatedInfo.plmn-IdentityInfoList[0].cellIdentity at bit 48 needs 36 bits, with 24 left",
		},
		{
			// The root ends at bit 85. SIB1-v1700-IEs starts at bit 91, and its list's first entry at bit 109.
			name:  "a non-critical extension of SIB1",
			parse: sib1Codec().parseError,
			bits:  "0 1 00000000001 " + cellAccess + zeros(12) + " 1 0001 01 000001000000 0 00000 0 00000000 111",
			cause: rrc.ErrRange,
			want: "index of SIB1-v1700-IEs.si-SchedulingInfo-v1700.schedulingInfoList2[0].si-Periodicity " +
				"at bit 118 is 7, not in 0..6",
		},
		{
			name:  "SIB20",
			parse: sib20Codec().parseError,
			bits:  "0 00 0 0000 1111111",
			cause: rrc.ErrRange,
			want:  "mcch-Config.mcch-WindowStartSlot at bit 8 is 127, not in 0..79",
		},
		{
			name:  "SIBXX",
			parse: sib27Codec(rrc.Draft).parseError,
			bits:  "0 10 00000 100001",
			cause: rrc.ErrRange,
			want:  "intendedServiceAreaList[0].intendedServiceAreaId at bit 8 is 33, not in 0..32",
		},
		{
			name:  "area coordinates on their own",
			parse: areaCoordinatesCodec().parseError,
			bits:  "1 00000110 " + zeros(48+7),
			cause: rrc.ErrTruncated,
			want:  "areaCoordinates.circleArea.radius at bit 57 needs 16 bits, with 7 left",
		},
		{
			name:  "a digit of a session's PLMN",
			parse: mcchCodec(rrc.Standard).parseError,
			bits:  mcchHeader + zeros(10) + " 0000 1 1 0010 1010",
			cause: rrc.ErrRange,
			want:  "mbs-SessionInfoList[0].mbs-SessionId.plmn-Id.explicitValue.mcc[1] at bit 30 is 10, not in 0..9",
		},
		{
			// The mapping has two entries, and the second has one area.
			name:  "areas for a session that the list has not",
			parse: mcchCodec(rrc.Standard).parseError,
			bits:  mcchHeader + oneSession + " 10 0000000001 0 1 00000 00000",
			cause: rrc.ErrRange,
			want: "nonCriticalExtension.mbs-SessionInfoList-v1900[1].mbs-SessionAreaList " +
				"at bit 96 is for a session past the end of mbs-SessionInfoList",
		},
		{
			// The mapping has one entry, with plmn-Index 2.
			name:  "areas for a TMGI that the list has not",
			parse: mcchCodec(rrc.Draft).parseError,
			bits:  mcchHeader + oneSession + " 10 0000000000 0 0001 " + zeros(24) + " 00000 000000",
			cause: rrc.ErrRange,
			want: "nonCriticalExtension.mbs-SessionAreaMapping[0].mbs-SessionId " +
				"at bit 94 is not in mbs-SessionInfoList",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			err := test.parse(malformed.Bits(t, test.bits))
			want := test.cause.Error() + ": " + test.want
			if !errors.Is(err, test.cause) || !strings.HasSuffix(err.Error(), want) {
				t.Errorf("got  %v\nwant %s", err, want)
			}
		})
	}
}
