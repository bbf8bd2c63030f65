package console

import (
	"net/http"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

func badRequest(err error) error { return httpapi.Problemf(http.StatusBadRequest, "", "%v", err) }

// answerLocked answers with what find returns. It encodes that under the lock, as it may share
// memory with the console, and writes it afterwards, so that a slow page does not hold up the air.
func answerLocked[T any](c *Console, w http.ResponseWriter, find func() (T, error)) error {
	c.mu.Lock()
	value, err := find()
	body := httpapi.JSON(value)
	c.mu.Unlock()

	if err != nil {
		return err
	}
	httpapi.Write(w, http.StatusOK, body)
	return nil
}

// answerDone answers a request that has no result, unless it has failed.
func answerDone(w http.ResponseWriter, err error) error {
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}
