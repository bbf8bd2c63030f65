// Package statefile writes the files that outlast a restart. After a crash such a
// file is as it was before or as it was meant to be, and never in between.
package statefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Create makes a file, unless another process has just done so. fill is given
// the path of an empty draft, which it writes and syncs.
func Create(path string, fill func(draft string) error) error {
	draft, err := newDraft(path)
	if err != nil {
		return err
	}
	defer os.Remove(draft)
	if err := fill(draft); err != nil {
		return err
	}

	// A link, unlike a rename, never takes the place of another file.
	err = os.Link(draft, path)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil { // the file system has no links
		return rename(draft, path)
	}
	syncFolderOf(path)
	return nil
}

// Replace gives a file new content, and makes it if there is none.
func Replace(path string, content []byte) error {
	draft, err := newDraft(path)
	if err != nil {
		return err
	}
	defer os.Remove(draft)

	file, err := os.OpenFile(draft, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, writeErr := file.Write(content)
	syncErr := file.Sync()
	if err := errors.Join(writeErr, syncErr, file.Close()); err != nil {
		return err
	}
	return rename(draft, path)
}

// Remove deletes a file, if there is one.
func Remove(path string) error {
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	syncFolderOf(path)
	return nil
}

// newDraft makes an empty file beside path, and the folder if need be.
func newDraft(path string) (string, error) {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", err
	}
	file, err := os.CreateTemp(folder, filepath.Base(path)+".*.draft")
	if err != nil {
		return "", err
	}
	return file.Name(), file.Close()
}

func rename(draft, path string) error {
	if err := os.Rename(draft, path); err != nil {
		return err
	}
	syncFolderOf(path)
	return nil
}

// syncFolderOf puts a file's name on the disk, where the system can sync a folder. Windows cannot.
func syncFolderOf(path string) {
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
