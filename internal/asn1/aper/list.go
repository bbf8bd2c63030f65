package aper

// longListBound is the least upper bound at which a list has an unconstrained
// length, and so may come in fragments (X.691 §11.9.4.2).
const longListBound = 65536

// List codes SEQUENCE (SIZE (lo..hi)) OF T. A list of up to 65,535 entries has its
// count in front, however long it is. One that may have more is sent in fragments
// from 16,384 entries on.
func List[S ~[]T, T any](c *Codec, list *S, lo, hi int, entry func(*Codec, *T)) {
	store(c, list, nil)
	if hi >= longListBound {
		longList(c, list, lo, hi, entry)
		return
	}
	count := c.size(len(*list), lo, hi, "entries")
	entries(c, list, 0, count, entry)
}

func longList[S ~[]T, T any](c *Codec, list *S, lo, hi int, entry func(*Codec, *T)) {
	done := 0
	for {
		count, more := c.length(len(*list) - done)
		total := done + count
		if total > hi || (!more && total < lo) {
			c.Fail(sizeError(total, lo, hi, "entries"))
		}

		entries(c, list, done, total, entry)
		if !more {
			return
		}
		done = total
	}
}

// entries codes list[from:to]. A list being read grows an entry at a time, so that
// a false count costs no memory.
func entries[S ~[]T, T any](c *Codec, list *S, from, to int, entry func(*Codec, *T)) {
	c.enter("")
	defer c.leave()

	for i := from; i < to && c.err == nil; i++ {
		if c.reading {
			var empty T
			*list = append(*list, empty)
		}
		c.atEntry("", i)
		entry(c, &(*list)[i])
	}
}
