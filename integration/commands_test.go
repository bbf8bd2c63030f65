package integration

import (
	"io"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

// escape starts a terminal's control sequences.
const escape = "\x1b"

func TestTheCommandsAgainstAServer(t *testing.T) {
	t.Parallel()
	const config = "http: {token: sesame}\ngnb: {linkIp: '127.0.0.1:0', subcarrierSpacing: 30}\n"
	server := servetest.Start(t, config+servetest.Gateway+servetest.CBC)
	user := &operator{server: server, phones: make(map[string]*process.Process)}

	testscript.Run(t, testscript.Params{
		Files: []string{"testdata/commands.txtar"},
		Setup: func(env *testscript.Env) error {
			user.t = env.T().(testing.TB)
			env.Setenv("ESC", escape)
			env.Setenv("RADIO", server.GNB.Radio().String())
			env.Setenv("NO_SERVER", process.LoopbackPort(process.FreePort(user.t)).String())
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"nrcast":   user.nrcast,
			"phone":    notNegated(user.phone),
			"prints":   notNegated(user.prints),
			"succeeds": notNegated(user.succeeds),
		},
	})
}

// notNegated makes a script command that refuses a "!", which it would otherwise ignore.
func notNegated(command func(args []string)) func(*testscript.TestScript, bool, []string) {
	return func(script *testscript.TestScript, negated bool, args []string) {
		if negated {
			script.Fatalf("this command cannot be negated")
		}
		command(args)
	}
}

// An operator carries out the script's commands against one server.
type operator struct {
	t      testing.TB
	server *servetest.Server
	phones map[string]*process.Process
}

// nrcast is "[!] nrcast ARG...". It wants exit code 0, or 1 after a "!", and no control
// sequence in the output. The script gets both output streams as stdout.
func (o *operator) nrcast(script *testscript.TestScript, fails bool, args []string) {
	p := process.New(o.t, process.NrcastPath(o.t), args...)
	p.Env = []string{"NRCAST_SERVER=" + o.server.HTTP.URL(), "NRCAST_TOKEN=sesame"}
	p.Start()
	code := p.AwaitExit()
	output := p.Log.String()
	_, err := io.WriteString(script.Stdout(), output)
	script.Check(err)

	want := 0
	if fails {
		want = 1
	}
	if code != want {
		script.Fatalf("the exit code is %d, want %d", code, want)
	}
	if strings.Contains(output, escape) {
		script.Fatalf("the output has a control sequence: %q", output)
	}
}

// phone is "phone NAME ARG...". It starts nrcast ue, and waits until that camps on the cell.
func (o *operator) phone(args []string) {
	ue := []string{"ue", "--gnb", o.server.GNB.Radio().String(), "--timeout", "60s"}
	p := process.Nrcast(o.t, append(ue, args[1:]...)...)
	p.AwaitLog("camps on")
	o.phones[args[0]] = p
}

// prints is "prints NAME TEXT". It waits until the phone has printed the text.
func (o *operator) prints(args []string) {
	o.phones[args[0]].AwaitLog(args[1])
}

// succeeds is "succeeds NAME". It waits until the phone has ended with exit code 0.
func (o *operator) succeeds(args []string) {
	o.phones[args[0]].AwaitSuccess()
}
