package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// An OCUDUProgram is the path of one of OCUDU's programs in its build folder.
type OCUDUProgram string

const (
	// OCUDUDU is the DU alone, which dials a CU on F1-C.
	OCUDUDU OCUDUProgram = "apps/du/odu"
	// OCUDUGNB is the whole gNB, which keeps F1 inside itself.
	OCUDUGNB OCUDUProgram = "apps/gnb/gnb"
	// OCUDUCUCP is the control plane of the CU.
	OCUDUCUCP OCUDUProgram = "apps/cu_cp/ocucp"
)

// NeedOCUDU returns the absolute path of a program in the build folder that
// NRCAST_OCUDU_DIR names, or skips the test if it is not there.
func NeedOCUDU(t testing.TB, program OCUDUProgram) string {
	t.Helper()
	folder := os.Getenv("NRCAST_OCUDU_DIR")
	require(t, "ocudu", folder != "", "set NRCAST_OCUDU_DIR to OCUDU's build folder")

	path, err := filepath.Abs(filepath.Join(folder, string(program)))
	if err != nil {
		t.Fatal(err)
	}
	_, err = exec.LookPath(path)
	require(t, "ocudu", err == nil, "build "+path)
	return path
}
