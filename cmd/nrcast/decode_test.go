package main

import "testing"

func TestDecodeShowsTheNTNFields(t *testing.T) { runScript(t, "decode_ntn") }

func TestDecodeStepsOverLTEsOtherSIBs(t *testing.T) { runScript(t, "decode_lte") }
