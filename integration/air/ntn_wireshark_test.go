package air_test

import (
	"testing"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// captureBCCH returns a capture of the message, which tshark has found well-formed.
func captureBCCH(t *testing.T, channel rrc.Channel, message []byte) tshark.File {
	t.Helper()
	file := tshark.Capture(t, func(capture *pcap.Writer) {
		capture.Air(epoch, plugin.Transmission{Channel: channel, Payload: message})
	})
	file.CheckWellFormed()
	return file
}

func TestTsharkReadsSIB19(t *testing.T) {
	state, err := rrc.NewPositionVelocity(rrc.StateVector{
		Position: [3]float64{-2_600_000, 5_200_000, 3_900_000},
		Velocity: [3]float64{-3000, -4200, 5400},
	})
	check(t, err)
	orbital, err := rrc.NewOrbital(rrc.OrbitalElements{
		SemiMajorAxis: 6_924_900, Eccentricity: 0.001431,
		Periapsis: 0.2341, Longitude: 2.341, Inclination: 1.1705, MeanAnomaly: 4.682,
	})
	check(t, err)
	ta, err := rrc.NewTAInfo(rrc.CommonTA{Delay: 4072, Drift: -30, DriftVariant: 0.1})
	check(t, err)
	location, err := rrc.NewReferenceLocation(rrc.Location{Latitude: 45, Longitude: -90})
	check(t, err)
	end, err := rrc.NewServiceTime(epoch)
	check(t, err)

	sib19 := rrc.SIB19{
		Config: &rrc.NTNConfig{
			Epoch: rrc.Some(rrc.EpochTime{SFN: 1023, Subframe: 9}), SyncValidity: 120, Koffset: 26, Kmac: 512, TA: ta,
			PolarizationDL: rrc.PolarizationLHCP, PolarizationUL: rrc.PolarizationLinear,
			Ephemeris: &rrc.EphemerisInfo{PositionVelocity: state}, TAReport: true,
		},
		ServiceEnd:        rrc.Some(end),
		ReferenceLocation: location,
		DistanceThresh:    rrc.Some[rrc.DistanceThresh](500),
		Neighbours: []rrc.NTNNeighbour{{
			Config:      &rrc.NTNConfig{Ephemeris: &rrc.EphemerisInfo{Orbital: orbital}},
			CarrierFreq: rrc.Some(437000),
			PhysCellID:  rrc.Some(1007),
		}},
	}
	encoded, err := sib19.Append(nil)
	check(t, err)
	si := rrc.SystemInformation{SIBs: []rrc.SIB{&rrc.EncodedSIB{SIBType: rrc.TypeSIB19, Bytes: encoded}}}
	message, err := si.Append(nil, rrc.Standard)
	check(t, err)

	wantPacket(t, captureBCCH(t, rrc.ChannelSI, message),
		field{name: "nr-rrc.sfn_r17", value: "1023"},
		field{name: "nr-rrc.subFrameNR_r17", value: "9"},
		field{name: "nr-rrc.ntn_UlSyncValidityDuration_r17", value: "12"},
		field{name: "nr-rrc.cellSpecificKoffset_r17", value: "26"},
		field{name: "nr-rrc.kmac_r17", value: "512"},
		field{name: "nr-rrc.ta_Common_r17", value: "1000000"},
		field{name: "nr-rrc.ta_CommonDrift_r17", value: "-150000"},
		field{name: "nr-rrc.ta_CommonDriftVariant_r17", value: "5000"},
		field{name: "nr-rrc.ntn_PolarizationDL_r17", value: "1"},
		field{name: "nr-rrc.ntn_PolarizationUL_r17", value: "2"},
		field{name: "nr-rrc.positionX_r17", value: "-2000000"},
		field{name: "nr-rrc.positionY_r17", value: "4000000"},
		field{name: "nr-rrc.positionZ_r17", value: "3000000"},
		field{name: "nr-rrc.velocityVX_r17", value: "-50000"},
		field{name: "nr-rrc.velocityVY_r17", value: "-70000"},
		field{name: "nr-rrc.velocityVZ_r17", value: "90000"},
		field{name: "nr-rrc.ta_Report_r17", value: "0"},
		field{name: "nr-rrc.t_Service_r17", value: "220898880000"},
		field{name: "nr-rrc.referenceLocation_r17", value: "400000400000"},
		field{name: "nr-rrc.distanceThresh_r17", value: "500"},
		field{name: "nr-rrc.semiMajorAxis_r17", value: "100000000"},
		field{name: "nr-rrc.eccentricity_r17", value: "100000"},
		field{name: "nr-rrc.periapsis_r17", value: "10000000"},
		field{name: "nr-rrc.longitude_r17", value: "100000000"},
		field{name: "nr-rrc.inclination_r17", value: "50000000"},
		field{name: "nr-rrc.meanAnomaly_r17", value: "200000000"},
		field{name: "nr-rrc.carrierFreq_r17", value: "437000"},
		field{name: "nr-rrc.physCellId_r17", value: "1007"},
	)
}

func TestTsharkReadsTheNTNFieldsOfSIB1(t *testing.T) {
	areas, err := rrc.NewTrackingAreaList(1, 0xabcdef)
	check(t, err)
	sib1 := rrc.SIB1{PLMN: rrc.PLMN{MCC: "001", MNC: "01"}, TrackingAreas: areas, CellBarredNTN: rrc.NotBarred}
	ours, err := sib1.Append(nil)
	check(t, err)

	template, _, err := rrc.NewSIB1Template(vectors.AllSIB1(t)[0].Hex)
	check(t, err)
	hosts, err := template.WithTrackingAreas(rrc.Optional[rrc.TAC]{}, areas)
	check(t, err)
	template, _, err = rrc.NewSIB1Template(hosts)
	check(t, err)
	hosts, err = template.WithCellBarredNTN(rrc.NotBarred)
	check(t, err)

	for name, message := range map[string][]byte{"ours": ours, "a host's": hosts} {
		t.Run(name, func(t *testing.T) {
			wantPacket(t, captureBCCH(t, rrc.ChannelSIB1, message),
				field{name: "nr-rrc.cellBarredNTN_r17", value: "1"},
				field{name: "nr-rrc.trackingAreaCode", value: ""},
				field{name: "nr-rrc.TrackingAreaCode", value: "000001,abcdef"},
			)
		})
	}
}
