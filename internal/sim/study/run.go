package study

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/rrc"
)

// maxPhonesAtOnce bounds the memory of the runs that go on together.
const maxPhonesAtOnce = 1_000_000

// Options says how to run a study. Each field may be left out.
type Options struct {
	// Each is given to every run, with its own Seed, Cores and Lenient.
	Each scenario.Options
	// Cores is the most to use, which is all if it is 0.
	Cores int
	// OnProgress is told the share of the study that is done, in place of each run's. Its calls do not overlap.
	OnProgress func(share float64)
	// OnResult is given each run with its phones, one after the other in the order of the study.
	OnResult func(*Variant, *scenario.Result) error
}

// A Run is what is kept of one pass through a variant.
type Run struct {
	// Variant has the label of its level on each axis, by the name of that.
	Variant map[string]string `json:"variant,omitempty"`
	*scenario.Summary
	curves map[Audience]curve
}

// Run plays each variant with each seed.
func (s *Study) Run(ctx context.Context, options Options) error {
	cores := cmp.Or(options.Cores, runtime.GOMAXPROCS(0))
	atOnce := min(cores, s.Size())
	for _, v := range s.Variants {
		atOnce = min(atOnce, maxPhonesAtOnce/max(1, v.Scenario.Phones()))
	}
	atOnce = max(1, atOnce)
	options.Each.Cores = cores / atOnce
	options.Each.Lenient = s.Size() > 1 // a seed that leaves an area empty must not cost the other runs
	r := &runner{Study: s, Options: options}

	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	before := make(chan struct{})
	close(before)
	for _, v := range s.Variants {
		v.Runs = make([]Run, s.Seeds)
		for i := range v.Runs {
			if groupCtx.Err() != nil {
				return cmp.Or(group.Wait(), ctx.Err())
			}
			t := baton{before: before, done: make(chan struct{})}
			before = t.done
			group.Go(func() error { return r.play(groupCtx, v, i, t) })
		}
	}
	return group.Wait()
}

type runner struct {
	*Study
	Options

	mutex    sync.Mutex
	runsDone float64 // with the parts of those under way
}

// A baton puts results in order: a run waits until the one before it is done.
type baton struct{ before, done chan struct{} }

func (r *runner) play(ctx context.Context, v *Variant, index int, t baton) error {
	options := r.Each
	options.Seed = rrc.Some(v.Scenario.Seed() + uint64(index))
	if r.OnProgress != nil {
		options.OnProgress = r.progressOfOneRun(v.Scenario.Duration())
	}
	result, err := v.Scenario.Run(ctx, options)
	if err != nil {
		return fmt.Errorf("%s%w", r.nameRun(v, options.Seed.Value), err)
	}
	v.Runs[index] = Run{Variant: r.labelsByAxis(v), Summary: result.Summary, curves: curvesOf(result)}
	if r.OnResult == nil {
		return nil
	}

	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-t.before:
	}
	if err := r.OnResult(v, result); err != nil {
		return err
	}
	close(t.done)
	return nil
}

func (r *runner) labelsByAxis(v *Variant) map[string]string {
	labels := make(map[string]string)
	for i, label := range r.Labels(v) {
		labels[r.Axes[i].Name] = label
	}
	return labels
}

func (r *runner) progressOfOneRun(duration time.Duration) func(time.Duration) {
	var reported time.Duration
	return func(now time.Duration) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.runsDone += float64(now-reported) / float64(duration)
		reported = now
		r.OnProgress(r.runsDone / float64(r.Size()))
	}
}

// nameRun returns the start of a message about one run, which is empty if there is no other.
func (s *Study) nameRun(v *Variant, seed uint64) string {
	switch {
	case s.Size() == 1:
		return ""
	case len(s.Axes) == 0:
		return fmt.Sprintf("with seed %d: ", seed)
	}
	return fmt.Sprintf("with %s and seed %d: ", s.Describe(v), seed)
}

// Verdict returns an error if an expectation has failed in any run.
func (s *Study) Verdict() error {
	var first error
	failedRuns := 0
	for _, v := range s.Variants {
		for _, run := range v.Runs {
			failed := run.Failed()
			if len(failed) == 0 {
				continue
			}
			failedRuns++
			first = cmp.Or(first, fmt.Errorf("%s%d of %d expectations failed, the first in line %d: %s",
				s.nameRun(v, run.Seed), len(failed), len(run.Verdicts), failed[0].Line, failed[0].Why))
		}
	}
	if first == nil || s.Size() == 1 {
		return first
	}
	return fmt.Errorf("%d of %d runs fail an expectation; %w", failedRuns, s.Size(), first)
}
