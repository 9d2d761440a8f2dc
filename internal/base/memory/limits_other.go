//go:build !linux

package memory

func systemLimits() limits { return limits{mapped: unlimited, resident: unlimited} }
