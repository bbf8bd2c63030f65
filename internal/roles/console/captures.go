package console

import (
	"bytes"
	"net/http"
	"slices"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/plugin"
)

// serveTimelineCapture answers with a packet for each line that the filter chooses, and so without repeats.
func (c *Console) serveTimelineCapture(w http.ResponseWriter, r *http.Request) error {
	filter, err := readFilter(r.URL.Query())
	if err != nil {
		return err
	}
	c.mu.Lock()
	entries, _ := c.timeline.find(filter)
	c.mu.Unlock()

	// The fields that are read here never change.
	return answerCapture(w, func(capture *pcap.Writer) {
		for _, e := range entries {
			switch e.Topic {
			case topicPhone:
			case topicNGAP:
				capture.NGAP(e.Time, e.ngap)
			default:
				capture.Air(e.Time, e.tx)
			}
		}
	})
}

// serveCellCapture answers with all that a cell has sent lately, which is what check and ue need.
func (c *Console) serveCellCapture(w http.ResponseWriter, r *http.Request) error {
	cell, err := c.findCell(r.PathValue("id"))
	if err != nil {
		return err
	}
	c.mu.Lock()
	sent := slices.Clone(cell.sent)
	now := cell.node.now
	c.mu.Unlock()

	return answerCapture(w, func(capture *pcap.Writer) {
		for _, s := range sent {
			tx := plugin.Transmission{Cell: cell.CGI, Slot: s.slot, Channel: s.message.channel, Payload: s.message.Hex}
			capture.Air(now.DateOf(s.slot, cell.node.spacing), tx)
		}
	})
}

func answerCapture(w http.ResponseWriter, record func(*pcap.Writer)) error {
	var file bytes.Buffer
	capture := pcap.NewWriter(&file)
	record(capture)
	if err := capture.Err(); err != nil {
		return err
	}
	httpapi.Write(w, http.StatusOK, httpapi.Body{Type: "application/vnd.tcpdump.pcap", Content: file.Bytes()})
	return nil
}
