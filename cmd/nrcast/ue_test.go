package main

import "testing"

func TestUEModelFlags(t *testing.T) { runScript(t, "ue_models") }
