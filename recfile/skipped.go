package recfile

import "bytes"

// Skipped is what a format's SkipBytes, SkipLines and TrailerBytes have passed over in a file. A Reader fills it in
// if its Source has one: the header at once, and the trailer when all records have been read.
type Skipped struct {
	// start is the file's first bytes, with their byte-order mark and line ends. The records follow them.
	start   []byte
	records [][]byte
	// count is how many lines or records start and records hold.
	count   int64
	trailer []byte
}

func (s *Skipped) addStart(data []byte, lines int64) {
	if s != nil {
		s.start = append(s.start, data...)
		s.count = lines
	}
}

// addRecord keeps the record of that number. Empty lines before it are kept too, because they were counted.
func (s *Skipped) addRecord(raw []byte, number int64) {
	if s != nil {
		s.addEmptyLines(number - 1)
		s.records = append(s.records, bytes.Clone(raw))
		s.count++
	}
}

func (s *Skipped) addEmptyLines(upTo int64) {
	for ; s.count < upTo; s.count++ {
		s.records = append(s.records, nil)
	}
}

func (s *Skipped) setTrailer(trailer []byte) {
	if s != nil {
		s.trailer = bytes.Clone(trailer)
	}
}

// passHeader reads up to the first record, so that all of the header has been skipped.
func (r *Reader) passHeader() {
	first := new(Batch)
	// ReadBatch keeps its error, and returns it again.
	if r.ReadBatch(first) == nil {
		r.first = first
	}
	r.skipped.addEmptyLines(min(r.number, r.format.SkipLines))
}

// WriteHeader writes what a Reader skipped before its first record. Call it before anything else is written.
func (w *Writer) WriteHeader(skipped *Skipped) error {
	if len(skipped.start) > 0 {
		w.buffer = append(w.buffer[:0], skipped.start...) // This replaces the Writer's own byte-order mark.
	}
	for _, raw := range skipped.records {
		if err := w.WriteBytes(raw); err != nil {
			return err
		}
	}
	return nil
}

// WriteTrailer writes what a Reader skipped after its last record, and flushes.
func (w *Writer) WriteTrailer(skipped *Skipped) error {
	if err := w.Flush(); err != nil {
		return err
	}
	w.buffer = append(w.buffer, skipped.trailer...)
	return w.Flush()
}
