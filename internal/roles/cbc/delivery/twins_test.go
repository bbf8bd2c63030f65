package delivery_test

import (
	"slices"
	"testing"

	"github.com/nrcast/nrcast/internal/transport/namf"
)

func TestARestartBehindAHalfOpenAssociationLeavesOneNodeForEachHost(t *testing.T) {
	// Each roster has instances, whose letter is their host.
	for name, test := range map[string]struct {
		rosters [][]string
		hosts   []string
	}{
		"the dead one has joined first": {rosters: [][]string{{"a1", "a2"}, {"a2"}}, hosts: []string{"a"}},
		"the dead one has joined last":  {rosters: [][]string{{"a2", "a1"}, {"a2"}}, hosts: []string{"a"}},
		"a twin is away meanwhile": {
			rosters: [][]string{{"a1", "b1"}, {"a1"}, {"a1", "a2"}, {"a2"}}, hosts: []string{"a", "b"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newScene(t)
			s.known.Nodes = nil
			for _, instances := range test.rosters {
				var roster []namf.Node
				for _, instance := range instances {
					entry := namf.Node{ID: s.entry.ID, Instance: namf.Instance(instance), Peer: instance[:1]}
					roster = append(roster, entry)
				}
				s.known.Update(s.wanted(), roster, "", s.now)
			}

			var hosts []string
			for _, n := range s.known.Nodes {
				hosts = append(hosts, n.Host)
			}
			slices.Sort(hosts)
			if !slices.Equal(hosts, test.hosts) {
				t.Errorf("the nodes are from %q, want %q", hosts, test.hosts)
			}
		})
	}
}
