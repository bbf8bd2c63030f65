package deliverysim

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/rrc"
)

// commandTimeout is how long the commands of nrcast wait for the server.
const commandTimeout = time.Minute

// alarmOnly is the text of an ETWS alert that has none. A world has at most one.
const alarmOnly = ""

// A command is what an operator types.
type command struct {
	cbc  *cbcProcess
	line string
	// starts is the order that the command puts on the air, if any, and stops those that it takes off.
	starts *order
	stops  orders
	// takeBack, for a send, puts the referee's orders back as they were.
	takeBack func()
	call     func(context.Context, cbc.Client) (answer, error)
}

// An answer is what a command prints. If it is not complete, the exit code is 1.
type answer struct {
	printed  string
	complete bool
	// unfinished has the ended alerts with a problem, if there is no other.
	unfinished []*cbc.Alert
}

// An outcome is how a command has gone.
type outcome struct {
	began     time.Time
	answered  bool
	succeeded bool
	// unfinished is that of the answer.
	unfinished []*cbc.Alert
}

func (s *simulation) command() {
	if c, ok := s.chooseCommand(); ok {
		s.referee.judgeCommand(c, s.execute(c, c.cbc.client()))
	}
}

// interruptedCommand has a fault strike while a command is under way.
func (s *simulation) interruptedCommand() {
	c, ok := s.chooseCommand()
	if !ok {
		return
	}
	client := c.cbc.client()
	done := make(chan outcome)
	go func() { done <- s.execute(c, client) }()

	time.Sleep(s.dice.UpTo(3 * s.layout.latency))
	s.fault()
	s.referee.judgeCommand(c, <-done)
}

func (s *simulation) execute(c command, client cbc.Client) outcome {
	ctx, cancel := context.WithTimeout(context.Background(), commandTimeout)
	defer cancel()
	s.transcript.printf("%s $ %s", c.cbc, c.line)
	result := outcome{began: time.Now()}

	answered, err := c.call(ctx, client)
	result.answered = err == nil
	result.unfinished = answered.unfinished
	switch {
	case err != nil:
		s.transcript.printf("exit 1: %v", err)
	case !answered.complete:
		s.transcript.printf("exit 1\n%s", answered.printed)
	default:
		s.transcript.printf("exit 0\n%s", answered.printed)
		result.succeeded = true
	}
	return result
}

// chooseCommand enters the command in the referee's orders. It reports false if the CBC is down.
func (s *simulation) chooseCommand() (command, bool) {
	c := chance.OneOf(s.dice, s.cbcs...)
	if !c.running() {
		return command{}, false
	}
	choose := s.send
	if len(s.referee.orders.of(c)) > 0 {
		choose = chance.OneOf(s.dice,
			s.send, s.send, s.send, s.send, s.schedule, s.update, s.cancel, s.cancel, s.cancelAll,
			s.sendAgain, s.repeatSend, s.repeatSend)
	}

	return choose(c), true
}

func (s *simulation) send(c *cbcProcess) command {
	o := s.newOrder(c)
	// An alarm alone leaves the text of an older ETWS alert on the air, which the CBC lists as displaced.
	isFirstETWS := o.etws && len(s.referee.orders.where(func(other *order) bool { return other.etws })) == 0
	if isFirstETWS && s.layout.cbcs == 1 && s.dice.OneIn(2) {
		o.request.Text = alarmOnly
	} else {
		o.isCAP = s.dice.OneIn(3)
	}
	return s.sendOrder(o)
}

// update sends a CAP Update of an earlier CAP message.
func (s *simulation) update(c *cbcProcess) command {
	o := s.newOrder(c)
	o.isCAP = true
	if earlier := s.referee.orders.of(c).where(func(o *order) bool { return o.isCAP && o.live() }); len(earlier) > 0 {
		o.updates = chance.OneOf(s.dice, earlier...)
	}
	return s.sendOrder(o)
}

// repeatSend types the command of a live alert again, as one does after a failure.
func (s *simulation) repeatSend(c *cbcProcess) command {
	duplicates := s.referee.orders.of(c).where(func(o *order) bool {
		hasRival := func(c *cell) bool { return len(s.referee.orders.rivals(o, c)) > 0 }
		isDuplicate := !o.aboutToExpire() && o.formerCells == nil && (o.isCAP || !o.request.Replace)
		return o.live() && isDuplicate && !slices.ContainsFunc(o.cells, hasRival)
	})
	if len(duplicates) == 0 {
		return s.send(c)
	}
	o := duplicates[len(duplicates)-1]
	s.excusedAt = time.Now()
	return command{
		cbc: c, line: "send again: " + o.text(), starts: o, stops: o.replaced,
		takeBack: func() {}, call: sending(o.sent),
	}
}

func answerOf(result cbc.Result) answer {
	a := answer{printed: result.String(), complete: result.Complete()}
	if (cbc.Result{Alert: result.Alert}).Complete() {
		a.unfinished = slices.DeleteFunc(result.Ended, func(ended *cbc.Alert) bool { return ended.Problems == nil })
	}
	return a
}

func sending(request alert.Request) func(context.Context, cbc.Client) (answer, error) {
	return func(ctx context.Context, client cbc.Client) (answer, error) {
		result, err := client.Send(ctx, request)
		return answerOf(result), err
	}
}

func (s *simulation) newOrder(c *cbcProcess) *order {
	o := &order{cbc: c, etws: s.dice.OneIn(3), confirmedBy: make(map[*node]bool)}
	o.request.Text = c.name + strconv.Itoa(s.referee.entered+1)
	o.request.Type = chance.OneOf(s.dice, "extreme", "severe")
	if o.etws {
		o.request.Type = chance.OneOf(s.dice, "earthquake", "tsunami")
	}
	o.request.PeriodSeconds = chance.OneOf(s.dice, 1, 2, 5)
	o.request.DurationSeconds = chance.OneOf(s.dice, 10, 30, 3600, 3600)
	o.request.Replace = s.dice.OneIn(8)
	s.chooseArea(o)
	if !o.etws && s.dice.OneIn(2) {
		o.request.Circles = []string{fence}
		o.request.RecheckSeconds = rrc.Some(chance.OneOf(s.dice, 0, 30, 30, 45))
	}
	o.locate()
	return o
}

// sendAgain repeats the text of a live alert with --replace and a later expiry.
func (s *simulation) sendAgain(c *cbcProcess) command {
	live := s.referee.orders.of(c).where((*order).live)
	if len(live) == 0 {
		return s.send(c)
	}
	o := new(*chance.OneOf(s.dice, live...))
	o.sentAgain = true
	o.isCAP = false
	o.updates = nil
	o.confirmedBy = make(map[*node]bool)
	o.request.Replace = true
	o.request.DurationSeconds += 3600
	return s.sendOrder(o)
}

func (s *simulation) sendOrder(o *order) command {
	r := o.request
	c := command{cbc: o.cbc, starts: o}
	c.line = fmt.Sprintf("send --type %s --tai %v --cell %v --period %ds --for %ds --replace=%t --recheck %ds %s",
		r.Type, r.TAIs, r.Cells, r.PeriodSeconds, r.DurationSeconds, r.Replace, r.RecheckSeconds.Value, r.Text)
	c.stops, c.takeBack = s.referee.enter(o)
	if r.Replace { // it also answers for what an earlier command has failed to stop
		c.stops = s.referee.orders.of(o.cbc).where(func(other *order) bool { return other.withdrawn })
	}
	o.sent = r
	if o.isCAP {
		o.sent = o.asCAP(time.Now())
		c.line += ", as CAP"
	}
	if o.updates != nil {
		c.line += " that updates " + o.updates.text()
	}
	c.call = sending(o.sent)
	return c
}

// chooseArea gives an order tracking areas, cells, both, or the whole network.
func (s *simulation) chooseArea(o *order) {
	all := s.cells()
	var tacs []rrc.TAC
	var cgis []rrc.CGI
	for range chance.OneOf(s.dice, 0, 0, 1, 2) {
		tac := chance.OneOf(s.dice, all...).tac
		tacs = append(tacs, tac)
		o.request.TAIs = append(o.request.TAIs, strconv.Itoa(int(tac)))
	}
	for range chance.OneOf(s.dice, 0, 0, 1, 2) {
		cgi := chance.OneOf(s.dice, all...).cgi
		cgis = append(cgis, cgi)
		o.request.Cells = append(o.request.Cells, cellArgument(cgi))
	}

	o.request.Everywhere = tacs == nil && cgis == nil
	for _, c := range all {
		if o.request.Everywhere || slices.Contains(tacs, c.tac) || slices.Contains(cgis, c.cgi) {
			o.cells = append(o.cells, c)
		}
	}
}

func cellArgument(cgi rrc.CGI) string {
	if cgi.RAT == rrc.EUTRA {
		return "lte:" + cgi.Cell.String()
	}
	return cgi.Cell.String()
}

// cancel takes one of the latest alerts, which may have ended already.
func (s *simulation) cancel(c *cbcProcess) command {
	const latest = 4
	own := s.referee.orders.of(c)
	o := chance.OneOf(s.dice, own[max(0, len(own)-latest):]...)
	ids := s.referee.idsOf(o)
	o.withdrawn = true
	return command{
		cbc:   c,
		line:  fmt.Sprintf("cancel %v, which is %s", ids, o.text()),
		stops: orders{o},
		call:  cancelling(cbc.Selection{IDs: ids}),
	}
}

func (s *simulation) cancelAll(c *cbcProcess) command {
	s.referee.orders.of(c).setWithdrawn(true)
	return command{
		cbc:   c,
		line:  "cancel --all",
		stops: s.referee.orders.of(c),
		call:  cancelling(cbc.Selection{All: true}),
	}
}

func cancelling(selection cbc.Selection) func(context.Context, cbc.Client) (answer, error) {
	return func(ctx context.Context, client cbc.Client) (answer, error) {
		cancellation, err := client.CancelMany(ctx, selection)
		return answer{printed: cbc.Result{Ended: cancellation.Alerts}.String(), complete: cancellation.Complete()}, err
	}
}
