package source

import "io"

// Remember keeps what is read from now on, so that its reader can start over, on a pipe too. Rewind goes back to this
// point. After forget, what is kept is read once more at most. The description is that of the records to come.
func (s *Stream) Remember(d Description) (rewind, forget func(), err error) {
	s.Binary = s.Binary || d.mayBeBinary()
	if err := s.start(); err != nil {
		return nil, nil, err
	}
	start := &recording{source: s.content, isOn: true}
	s.content = start
	return func() { start.position = 0 }, func() { start.isOn = false }, nil
}

// recording is a reader that can go back to its start for as long as it is on.
type recording struct {
	source   io.Reader
	recorded []byte
	position int
	isOn     bool
}

func (r *recording) Read(p []byte) (int, error) {
	if r.position < len(r.recorded) {
		n := copy(p, r.recorded[r.position:])
		r.position += n
		return n, nil
	}
	n, err := r.source.Read(p)
	if r.isOn {
		r.recorded = append(r.recorded, p[:n]...)
		r.position += n
	}
	return n, err
}
