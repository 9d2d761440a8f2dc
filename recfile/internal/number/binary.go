package number

import (
	"math/big"
	"slices"

	"amt/internal/base/decimal"
)

// bits returns up to eight bytes as one word.
func bits(stored []byte, littleEndian bool) (word uint64) {
	for i, b := range stored {
		if littleEndian {
			word |= uint64(b) << (8 * i)
		} else {
			word = word<<8 | uint64(b)
		}
	}
	return word
}

func putBits(stored []byte, word uint64, littleEndian bool) {
	for i := range stored {
		stored[i] = byte(word >> (8 * i))
	}
	if !littleEndian {
		slices.Reverse(stored)
	}
}

// SmallBinary decodes a binary number, if it fits in an int64.
func SmallBinary(stored []byte, signed, littleEndian bool) (n int64, ok bool) {
	if len(stored) > 8 {
		return 0, false
	}
	n = int64(bits(stored, littleEndian))
	unused := 64 - 8*len(stored)
	if signed {
		return n << unused >> unused, true
	}
	return n, n >= 0
}

// Binary decodes a binary number of any length.
func Binary(stored []byte, signed, littleEndian bool) decimal.Decimal {
	if littleEndian {
		stored = slices.Clone(stored)
		slices.Reverse(stored)
	}
	n := new(big.Int).SetBytes(stored)
	if signed && stored[0] >= 0x80 {
		n.Sub(n, modulus(stored))
	}
	return decimal.FromBig(n, 0)
}

func modulus(stored []byte) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))) }

// PutBinary stores the coefficient of value, if the bytes can hold it.
func PutBinary(stored []byte, value decimal.Decimal, signed, littleEndian bool) (fits bool) {
	room := 8 * len(stored)
	if signed {
		room--
	}
	if n, small := value.Coefficient(); small && len(stored) <= 8 {
		if fits = n>>room == 0 || signed && n>>room == -1; fits {
			putBits(stored, uint64(n), littleEndian)
		}
		return fits
	}
	n := value.BigCoefficient()
	if n.Sign() < 0 {
		if !signed || new(big.Int).Not(n).BitLen() > room {
			return false
		}
		n.Add(n, modulus(stored))
	} else if n.BitLen() > room {
		return false
	}
	n.FillBytes(stored)
	if littleEndian {
		slices.Reverse(stored)
	}
	return true
}
