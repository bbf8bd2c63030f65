package main

import "testing"

func TestUEModelFlags(t *testing.T)        { runScript(t, "ue_models") }
func TestUEListensToACapture(t *testing.T) { runScript(t, "ue_pcap") }
func TestUEPrintsWhatIsNews(t *testing.T)  { runScript(t, "ue_output") }
