package sibbuilder

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// withFreeFields returns sib with those fields of free that change without a value
// tag or a change notice (TS 38.331 §6.3.1, §6.3.2). It changes neither argument.
func withFreeFields(sib, free rrc.SIB19) rrc.SIB19 {
	sib.Config = configWithFreeFields(sib.Config, free.Config)
	sib.MovingReferenceLocation = free.MovingReferenceLocation
	sib.Neighbours = neighboursWithFreeFields(sib.Neighbours, free.Neighbours)
	sib.NeighboursExt = neighboursWithFreeFields(sib.NeighboursExt, free.NeighboursExt)

	if sib.SatelliteSwitch != nil {
		var next *rrc.NTNConfig
		if free.SatelliteSwitch != nil && free.SatelliteSwitch.ServiceStart == sib.SatelliteSwitch.ServiceStart {
			next = &free.SatelliteSwitch.Config
		}
		sib.SatelliteSwitch = new(*sib.SatelliteSwitch)
		sib.SatelliteSwitch.Config = *configWithFreeFields(&sib.SatelliteSwitch.Config, next)
	}
	return sib
}

// neighboursWithFreeFields leaves the free fields out for a neighbour that free does not have in the same place.
func neighboursWithFreeFields(neighbours, free []rrc.NTNNeighbour) []rrc.NTNNeighbour {
	neighbours = slices.Clone(neighbours)
	for i, neighbour := range neighbours {
		var config *rrc.NTNConfig
		if i < len(free) && free[i].CarrierFreq == neighbour.CarrierFreq && free[i].PhysCellID == neighbour.PhysCellID {
			config = free[i].Config
		}
		neighbours[i].Config = configWithFreeFields(neighbour.Config, config)
	}
	return neighbours
}

func configWithFreeFields(config, free *rrc.NTNConfig) *rrc.NTNConfig {
	if config == nil && free == nil {
		return nil
	}
	var merged rrc.NTNConfig
	if config != nil {
		merged = *config
	}
	if free == nil {
		free = new(rrc.NTNConfig)
	}
	merged.Epoch = free.Epoch
	merged.SyncValidity = free.SyncValidity
	merged.TA = free.TA
	merged.Ephemeris = free.Ephemeris
	return &merged
}
