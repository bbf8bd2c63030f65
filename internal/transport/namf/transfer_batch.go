package namf

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A Batcher takes many transfers at once, as a request for each would hold up a node that has
// joined and needs a thousand. Only a gateway whose [Roster] has TakesBatches is one.
type Batcher interface {
	// TransferBatch makes transfers to Instances in turn, and returns an outcome for each.
	TransferBatch(context.Context, []Transfer) ([]Outcome, error)
}

// An Outcome is what has come of one transfer of a batch.
type Outcome struct {
	Refused []Refusal             `json:"refused,omitempty"`
	Problem *httpapi.ProblemError `json:"problem,omitempty"`
}

// A batchTransfer is a [Transfer] to instances that wants their answers.
type batchTransfer struct {
	PDU       []byte     `json:"ngap"`
	Caller    string     `json:"nfId"`
	Instances []Instance `json:"instances"`
	Request   RequestID  `json:"request"`
}

// TransferBatch is part of [Batcher].
func (c Client) TransferBatch(ctx context.Context, transfers []Transfer) ([]Outcome, error) {
	batch := convertAll(transfers, func(t Transfer) batchTransfer {
		return batchTransfer{PDU: t.PDU, Caller: t.Caller, Instances: t.Instances, Request: t.Request}
	})
	response, err := c.Call(ctx, http.MethodPost, c.Root+transferBatchPath, httpapi.JSON(batch))
	if err != nil {
		return nil, err
	}
	var outcomes []Outcome
	if err := json.Unmarshal(response.Content, &outcomes); err != nil || len(outcomes) != len(transfers) {
		return nil, fmt.Errorf("%s does not answer for each of %d transfers", c.Root, len(transfers))
	}
	return outcomes, nil
}

func (s server) handleTransferBatch(w http.ResponseWriter, request *http.Request) error {
	body, err := httpapi.Read(request)
	if err != nil {
		return err
	}
	var batch []batchTransfer
	if err := json.Unmarshal(body.Content, &batch); err != nil {
		return unreadable(err.Error())
	}

	outcomes := make([]Outcome, len(batch))
	for i, item := range batch {
		result, err := s.transferItem(request.Context(), item)
		outcomes[i].Refused = result.Refused
		if err != nil {
			outcomes[i].Problem = httpapi.ProblemOf(err)
		}
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(outcomes))
	return nil
}

func (s server) transferItem(ctx context.Context, item batchTransfer) (TransferResult, error) {
	if len(item.Instances) == 0 {
		return TransferResult{}, missing("instances") // without any, it would go to all nodes
	}
	return s.Transfer(ctx, Transfer{
		PDU: item.PDU, WantAnswers: true, Caller: item.Caller, Instances: item.Instances, Request: item.Request,
	})
}
