package decimal

import "testing"

func BenchmarkWide(b *testing.B) {
	amount, _ := Parse("1234567890123456789012.34")
	rate, _ := Parse("1.0375")
	for name, operation := range map[string]func(){
		"add": func() { amount.Add(rate) },
		"mul": func() { amount.Mul(rate).Round(2).Fits(30) },
		"quo": func() { _, _ = FromInt(1000).Quo(rate) },
		"pow": func() { _, _ = rate.Pow(rate) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				operation()
			}
		})
	}
}
