package deliverysim

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/roles/role"
)

// A transcript tells what has happened in a world. It is safe for concurrent use.
type transcript struct {
	began time.Time

	mu   sync.Mutex
	text strings.Builder
}

func (t *transcript) printf(format string, args ...any) {
	entry := strings.TrimSpace(fmt.Sprintf(format, args...))
	entry = strings.ReplaceAll(entry, "\n", "\n          | ")

	t.mu.Lock()
	defer t.mu.Unlock()
	fmt.Fprintf(&t.text, "%9.3f %s\n", time.Since(t.began).Seconds(), entry)
}

func (t *transcript) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String()
}

// surroundings has a role log into the transcript, from a level up.
func (t *transcript) surroundings(name string, level logrus.Level) role.Surroundings {
	log := logrus.New()
	log.SetOutput(io.Discard)
	log.SetLevel(level)
	log.SetFormatter(roleLog{transcript: t, name: name})
	return role.Surroundings{Log: log}
}

type roleLog struct {
	*transcript
	name string
}

func (l roleLog) Format(entry *logrus.Entry) ([]byte, error) {
	l.printf("· log of %s: %s %v", l.name, entry.Message, entry.Data)
	return nil, nil
}
