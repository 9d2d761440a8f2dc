package phrase

// Clip shortens text to so many characters, and shows that it did.
func Clip(text string, most int) string {
	characters := 0
	for offset := range text {
		if characters == most {
			return text[:offset] + "…"
		}
		characters++
	}
	return text
}
