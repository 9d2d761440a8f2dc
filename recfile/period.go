package recfile

// guessRecordLength returns the length at which the sample's pattern of digits, blanks and letters repeats, or 0.
// Unless total is negative, the length must divide it.
func guessRecordLength(sample []byte, total int64) int {
	const shortest, longest, enough = 4, 8192, 24 << 10
	classes := make([]byte, min(len(sample), enough))
	for i := range classes {
		classes[i] = byteClass(sample[i])
	}
	// Only places where the class changes count, so that long runs of blanks do not match every length.
	var changes []int
	for i := 1; i < len(classes); i++ {
		if classes[i] != classes[i-1] {
			changes = append(changes, i)
		}
	}
	scores := map[int]float64{}
	best := 0.0
	for length := shortest; length <= min(longest, len(classes)/2); length++ {
		if total >= 0 && total%int64(length) != 0 {
			continue
		}
		tried, matched := 0, 0
		for _, at := range changes {
			if at+length >= len(classes) {
				break
			}
			tried++
			if classes[at+length] == classes[at] && classes[at+length-1] == classes[at-1] {
				matched++
			}
		}
		if tried >= 4 {
			scores[length] = float64(matched) / float64(tried)
			best = max(best, scores[length])
		}
	}
	// A multiple of the length fits about as well as the length itself.
	for length := shortest; length <= longest && best >= 0.45; length++ {
		if scores[length] >= best*0.75 {
			return length
		}
	}
	return 0
}

// byteClass sorts the bytes of ASCII and EBCDIC alike.
func byteClass(b byte) byte {
	switch {
	case b == ' ' || b == 0x40:
		return ' '
	case b >= '0' && b <= '9' || b >= 0xF0 && b <= 0xF9:
		return '9'
	case b < ' ':
		return 0
	}
	return 'A'
}
