package free5gc

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// largeRules make the messages whose digests are in ngap_large.json. Changing a rule,
// or a function that it calls, takes a new digest from the other encoder.
//
// Beside 16,383, 16,384 and 65,535 entries, the counts in that file put a list, an IE or
// a whole message on either side of a fragment's boundary. For example, 16,383 emergency
// areas make an IE of exactly 48K octets, after which comes a length of zero.
var largeRules = map[string]func(count int) Message{
	"request-nr-cells":    func(n int) Message { return requestIn(pws.CellList(listOf(n, nthNRCell))) },
	"request-eutra-cells": func(n int) Message { return requestIn(pws.CellList(listOf(n, nthEUTRACell))) },
	"request-tais":        func(n int) Message { return requestIn(pws.TAIList(listOf(n, nthTAI))) },
	"request-emergency-areas": func(n int) Message {
		return requestIn(pws.EmergencyAreaList(listOf(n, nthEmergencyArea)))
	},
	"cancel-tais": func(n int) Message {
		return &PWSCancelRequest{Cancel: pws.Cancel{Key: vectorKey, Area: pws.TAIList(listOf(n, nthTAI))}}
	},

	"completed-nr-cells":         completedIn(reportByCell, nthNRCell),
	"completed-eutra-cells":      completedIn(reportByCell, nthEUTRACell),
	"completed-tais":             completedIn(reportByTAI, nthNRCell),
	"completed-emergency-areas":  completedIn(reportByEmergencyArea, nthNRCell),
	"completed-cells-of-one-tai": completedIn(reportInOneTAI, nthNRCell),
	"cancelled-nr-cells":         cancelledIn(reportByCell, nthNRCell),
	"cancelled-eutra-cells":      cancelledIn(reportByCell, nthEUTRACell),
	"cancelled-tais":             cancelledIn(reportByTAI, nthNRCell),
	"cancelled-emergency-areas":  cancelledIn(reportByEmergencyArea, nthNRCell),
	"cancelled-cells-of-one-tai": cancelledIn(reportInOneTAI, nthNRCell),

	"restart-cells": func(n int) Message {
		return &PWSRestartIndication{
			Cells:          listOf(n, nthNRCell),
			Node:           NodeID{Kind: GNB, PLMN: plmn, ID: 1, Bits: 32},
			TAIs:           listOf(2048, nthTAI),
			EmergencyAreas: listOf(256, nthEmergencyArea),
		}
	},
	"reset-connections": func(n int) Message {
		return &NGReset{Cause: UnspecifiedFailure, Connections: listOf(n, nthConnection)}
	},
	"reset-acknowledge-connections": func(n int) Message {
		return &NGResetAcknowledge{Connections: listOf(n, nthConnection)}
	},

	"mbs-cells":          func(n int) Message { return modificationTo(locationOf(n, 1024, 32)) },
	"mbs-intended-areas": func(n int) Message { return modificationTo(locationOf(1, 1, n)) },
	"mbs-locations":      func(n int) Message { return modificationTo(listOf(n, nthLocation)...) },
	"mbs-transfer-octets": func(n int) Message {
		return &BroadcastSessionModificationRequest{SessionID: vectorSession, Transfer: countingOctets(0, n)}
	},
}

// listOf returns entries 0 to count-1.
func listOf[T any](count int, nth func(i int) T) []T {
	list := make([]T, count)
	for i := range list {
		list[i] = nth(i)
	}
	return list
}

// The factors spread the values over the whole width of their fields.

func nthNRCell(i int) rrc.CGI { return rrc.CGI{PLMN: plmn, Cell: 1000003 * rrc.CellIdentity(i)} }

func nthEUTRACell(i int) rrc.CGI {
	return rrc.CGI{RAT: rrc.EUTRA, PLMN: plmn, Cell: 4093 * rrc.CellIdentity(i)}
}

func nthTAI(i int) rrc.TAI { return rrc.TAI{PLMN: plmn, TAC: 251 * rrc.TAC(i)} }

func nthEmergencyArea(i int) pws.EmergencyAreaID { return 241 * pws.EmergencyAreaID(i) }

// nthConnection has in turn both ids, the AMF's, the node's and neither. The last kind
// takes four bits, so that a fragment ends in the middle of an octet.
func nthConnection(i int) UEConnection {
	amf := rrc.Some(16777213 * uint64(i))
	ran := rrc.Some(65521 * uint32(i))
	return [...]UEConnection{{AMF: amf, RAN: ran}, {AMF: amf}, {RAN: ran}, {}}[i%4]
}

func nthLocation(i int) Location {
	location := locationOf(1+i, 1+i%7, 1+i%5)
	location.AreaSessionID = rrc.Some(257 * uint16(i))
	return location
}

func locationOf(cells, tais, intendedAreas int) Location {
	return Location{
		Cells:         listOf(cells, nthNRCell),
		TAIs:          listOf(tais, nthTAI),
		IntendedAreas: listOf(intendedAreas, func(i int) rrc.Octets { return countingOctets(i, 1+i%3) }),
	}
}

func countingOctets(first, count int) rrc.Octets {
	return listOf(count, func(i int) byte { return byte((first + i) % 251) })
}

func requestIn(area pws.Area) Message {
	request := pws.WriteReplace{Key: vectorKey, Area: area, RepetitionPeriod: 5 * time.Second, Broadcasts: 1}
	return &WriteReplaceWarningRequest{WriteReplace: request}
}

func modificationTo(area ...Location) Message {
	return &BroadcastSessionModificationRequest{SessionID: vectorSession, Area: area}
}

// A grouping puts cells into one of the forms of a report.
type grouping func([]pws.CellReport) pws.Report

func reportByCell(cells []pws.CellReport) pws.Report { return pws.Report{Cells: cells} }

func reportByTAI(cells []pws.CellReport) pws.Report {
	return pws.Report{TAIs: oneCellEach(cells, nthTAI)}
}

func reportByEmergencyArea(cells []pws.CellReport) pws.Report {
	return pws.Report{EmergencyAreas: oneCellEach(cells, nthEmergencyArea)}
}

func reportInOneTAI(cells []pws.CellReport) pws.Report {
	return pws.Report{TAIs: []pws.AreaReport[rrc.TAI]{{ID: nthTAI(1), Cells: cells}}}
}

func oneCellEach[ID comparable](cells []pws.CellReport, nthArea func(int) ID) []pws.AreaReport[ID] {
	return listOf(len(cells), func(i int) pws.AreaReport[ID] {
		return pws.AreaReport[ID]{ID: nthArea(i), Cells: cells[i : i+1]}
	})
}

func completedIn(group grouping, nthCell func(int) rrc.CGI) func(int) Message {
	return func(count int) Message {
		cells := listOf(count, func(i int) pws.CellReport { return pws.CellReport{CGI: nthCell(i)} })
		return &WriteReplaceWarningResponse{Key: vectorKey, Completed: group(cells)}
	}
}

func cancelledIn(group grouping, nthCell func(int) rrc.CGI) func(int) Message {
	return func(count int) Message {
		cells := listOf(count, func(i int) pws.CellReport {
			return pws.CellReport{CGI: nthCell(i), Broadcasts: 65535 - i}
		})
		return &PWSCancelResponse{Key: vectorKey, Cancelled: group(cells)}
	}
}

// Once the digest matches, the PDU is the other encoder's, so parsing it judges our
// decoder too.
func TestLargePDUsEqualErlangs(t *testing.T) {
	for _, vector := range vectors.AllLargeNGAP(t) {
		t.Run(fmt.Sprint(vector.Rule, "/", vector.Count), func(t *testing.T) {
			want := largeRules[vector.Rule](vector.Count)

			pdu := mustMarshal(t, want)
			digest := sha256.Sum256(pdu)
			if !bytes.Equal(digest[:], vector.SHA256) {
				t.Fatalf("%d octets with digest %x; want %d octets", len(pdu), digest, vector.Octets)
			}

			if !reflect.DeepEqual(mustParse[Message](t, pdu), want) {
				t.Error("the PDU is read as another message")
			}
		})
	}
}

// tshark reads packets of up to 256K octets, which bounds the counts.
func TestTsharkReadsEveryEntryOfLongLists(t *testing.T) {
	nrCell := func(i int) string { return fmt.Sprintf("0x%016x", uint64(nthNRCell(i).Cell)) }
	tac := func(i int) string { return fmt.Sprint(uint32(nthTAI(i).TAC)) }
	emergencyArea := func(i int) string { return fmt.Sprintf("%06x", uint32(nthEmergencyArea(i))) }
	broadcasts := func(i int) string { return fmt.Sprint(65535 - i) }

	tests := []struct {
		rule  string
		count int
		field string
		nth   func(int) string
	}{
		{rule: "request-nr-cells", count: 16384, field: "ngap.NRCellIdentity", nth: nrCell},
		{rule: "request-tais", count: 16383, field: "ngap.tAC", nth: tac},
		{rule: "request-emergency-areas", count: 65535, field: "ngap.EmergencyAreaID", nth: emergencyArea},
		{rule: "completed-nr-cells", count: 16383, field: "ngap.NRCellIdentity", nth: nrCell},
		{rule: "cancelled-cells-of-one-tai", count: 16384, field: "ngap.numberOfBroadcasts", nth: broadcasts},
		{rule: "mbs-cells", count: 8192, field: "ngap.NRCellIdentity", nth: nrCell},
	}
	for _, test := range tests {
		t.Run(test.rule, func(t *testing.T) {
			pdu := mustMarshal(t, largeRules[test.rule](test.count))
			file := tshark.Capture(t, func(w *pcap.Writer) { w.NGAP(time.Now(), pdu) })

			packets := file.Fields("ngap && !_ws.malformed", test.field)
			if len(packets) != 1 {
				t.Fatalf("tshark reads %d well-formed packets", len(packets))
			}
			values := strings.Split(packets[0], ",")
			if len(values) != test.count {
				t.Fatalf("tshark reads %d entries", len(values))
			}
			for i, got := range values {
				if want := test.nth(i); got != want {
					t.Fatalf("entry %d is %s, want %s", i, got, want)
				}
			}
		})
	}
}
