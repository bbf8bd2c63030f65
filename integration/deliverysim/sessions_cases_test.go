package deliverysim

import (
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// inSessionCase runs given steps under the referee's eyes. Each gNB has a cell in each of its tracking areas.
func inSessionCase(t *testing.T, tacs [][]rrc.TAC, steps func(*sessionWalk)) {
	var configs []plugin.Config
	for i, its := range tacs {
		configs = append(configs, nodeConfig(uint32(i+1), rrc.NR))
		for _, tac := range its {
			addCell(&configs[i], tac)
		}
	}
	synctest.Test(t, func(t *testing.T) {
		s := newSessionWalk(newSessionWorld(t, chance.New(0, 0), configs))
		steps(s)
		time.Sleep(recovery)
		s.judgeList()
		s.judgeOutcome()
		s.report(t)
	})
}

// expect gives an order about session 1 in some tracking areas, and objects unless it ends as expected.
func (s *sessionWalk) expect(succeeds bool, verb sessionVerb, tais ...string) sessionReply {
	s.gateway.ended = time.Now() // the referee is not told of the faults of a case
	reply := s.give(s.newOrder(verb, 1, alert.Places{TAIs: tais}))
	if reply.isSuccess() != succeeds {
		s.object("success is %t, want %t", reply.isSuccess(), succeeds)
	}
	s.judgeList()
	return reply
}

// expectListed wants the entries of session 1 to begin with these texts.
func (s *sessionWalk) expectListed(want ...string) {
	var got []string
	for _, entry := range s.listed()[rrc.TMGI{Service: 1, PLMN: s.network.PLMN}].Nodes {
		got = append(got, entry.String())
	}
	slices.Sort(got)
	if !slices.EqualFunc(got, want, strings.HasPrefix) {
		s.object("the list has %q, want %q", got, want)
	}
}

func TestASessionUpdateAtAFrozenGNBIsListedAsItTakesEffect(t *testing.T) {
	inSessionCase(t, [][]rrc.TAC{{1, 2}}, func(s *sessionWalk) {
		s.expect(true, sessionStart, "1")
		s.gnbs[0].run.freeze()
		s.expect(false, sessionUpdate, "2")
		s.expectListed("gNB 1 of 208/93: unconfirmed (no answer)")
		s.gnbs[0].run.thaw()
		time.Sleep(time.Second)
		s.judgeList()
		s.expectListed("gNB 1 of 208/93: on air")
	})
}

func TestASessionUpdateFailsWhileAGNBThatIsAwayServesTheRemovedArea(t *testing.T) {
	inSessionCase(t, [][]rrc.TAC{{1}, {2}}, func(s *sessionWalk) {
		s.expect(true, sessionStart, "1", "2")
		s.gnbs[1].run.host.Unplug()
		s.expect(false, sessionUpdate, "1")
		s.crashGateway()
		s.startGateway()
		time.Sleep(recovery)
		s.expect(false, sessionUpdate, "1")
		s.expectListed("gNB 1 of 208/93: on air", "gNB 2 of 208/93: away, not yet stopped")
		s.gnbs[1].run.host.PlugIn()
		time.Sleep(recovery)
		s.expect(true, sessionUpdate, "1")
	})
}

func TestASessionThatCannotBeStoredIsNeitherStartedNorUpdated(t *testing.T) {
	inSessionCase(t, [][]rrc.TAC{{1, 2}}, func(s *sessionWalk) {
		for i, order := range []sessionVerb{sessionStart, sessionUpdate} {
			tai := strconv.Itoa(i + 1)
			tmgi := rrc.TMGI{Service: 1}
			before := s.gnbs[0].held(tmgi)
			s.setDiskBroken(true)
			reply := s.expect(false, order, tai)
			if !httpapi.HasStatus(reply.err, http.StatusInsufficientStorage) || !s.gnbs[0].held(tmgi).equals(before) {
				s.object("the %s is not refused whole", order)
			}
			s.setDiskBroken(false)
			s.expect(true, order, tai)
		}
	})
}

func TestASessionStopIsRepeatedUntilItIsStored(t *testing.T) {
	inSessionCase(t, [][]rrc.TAC{{1}}, func(s *sessionWalk) {
		s.expect(true, sessionStart)
		s.setDiskBroken(true)
		s.expect(false, sessionStop)
		if s.listed()[rrc.TMGI{Service: 1, PLMN: s.network.PLMN}].NotStored == "" {
			s.object("the list does not say that the stop is not stored")
		}
		s.setDiskBroken(false)
		time.Sleep(2 * time.Second)
		s.crashGateway()
		s.startGateway()
		s.possible[1] = nil // it has to stay stopped
	})
}

func TestARepeatedSessionStartRestsOnANewAnswer(t *testing.T) {
	inSessionCase(t, [][]rrc.TAC{{1}}, func(s *sessionWalk) {
		s.expect(true, sessionStart)
		s.expect(true, sessionStart)
		s.gnbs[0].crashSilently()
		s.expect(false, sessionStart)

		// The gNB is back before its old association is found dead, and stays one gNB.
		s.gnbs[0].start()
		time.Sleep(time.Second)
		s.crashGateway()
		s.startGateway()
		time.Sleep(recovery)
		s.expect(true, sessionStart)
		s.expectListed("gNB 1 of 208/93: on air")
	})
}

func TestAGNBThatHasLeftForGoodHoldsSessionsUpUntilItIsForgotten(t *testing.T) {
	inSessionCase(t, [][]rrc.TAC{{1}, {1}}, func(s *sessionWalk) {
		const name = "gNB 2 of 208/93"
		s.expect(true, sessionStart)
		if _, err := s.amf().ForgetGNB(context.Background(), name); !httpapi.HasStatus(err, http.StatusConflict) {
			s.object("forgetting a connected gNB gives %v", err)
		}
		s.gnbs[1].crash()
		s.gnbs = s.gnbs[:1]
		s.expect(false, sessionStop)
		time.Sleep(time.Minute)
		s.expectListed(name + ": away, not yet stopped")

		forgotten, err := s.amf().ForgetGNB(context.Background(), name)
		if err != nil || !slices.Equal(forgotten.Contexts, []string{"000001-208-93"}) {
			s.object("forgetting gives %v and %v", forgotten, err)
		}
		s.crashGateway()
		s.startGateway()
		time.Sleep(recovery)
		s.expectListed()
		s.expect(true, sessionStart)
		if _, err := s.amf().ForgetGNB(context.Background(), name); !namf.HasCause(err, namf.NoMatchingNode) {
			s.object("forgetting it again gives %v", err)
		}
	})
}
