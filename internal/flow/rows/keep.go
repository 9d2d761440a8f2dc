package rows

// keeper lets a source give back the text that it has handed out since some point.
type keeper struct {
	// keepsRows asks whoever reads a row to keep its text.
	keepsRows, isKeeping bool
	// keptFrom is the window as it was at that point, or when it was last filled. kept has what came before it.
	keptFrom, kept []byte
}

func (s *source) startKeeping() {
	s.isKeeping = true
	s.keptFrom = s.window
	s.kept = s.kept[:0]
}

// keepRow is called where a row starts.
func (s *source) keepRow() {
	if s.keepsRows {
		s.startKeeping()
	}
}

// keptText returns what has been taken since the keeping started. It lasts until more is taken.
func (s *source) keptText() []byte {
	if s.isKeeping {
		s.kept = append(s.kept, s.keptFrom[:len(s.keptFrom)-len(s.window)]...)
		s.keptFrom = s.window
	}
	return s.kept
}
