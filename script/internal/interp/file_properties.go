package interp

import (
	"slices"
	"strings"
	"time"

	"amt/recfile"
)

func fileProperties() []builtin {
	return slices.Concat([]builtin{{
		name: "eof", signature: "file.EOF : boolean",
		help:    "Whether a read has tried to go past the last record.",
		compile: fileTruth(func(f *file) (bool, error) { return f.EOF(), nil }),
	}, {
		name: "exists", signature: "file.EXISTS : boolean",
		help:    "Whether the file is there.",
		compile: fileTruth(func(f *file) (bool, error) { return f.Exists(), nil }),
	}, {
		name: "isopen", signature: "file.ISOPEN : boolean",
		help:    "Whether the file has been opened, created, read or written, and not closed since.",
		compile: fileTruth(func(f *file) (bool, error) { return f.IsOpen(), nil }),
	}, {
		name: "islocked", signature: "file.ISLOCKED : boolean",
		help:    "Whether this program or another has locked the whole file.",
		compile: fileTruth((*file).IsLocked),
	}, {
		name: "filename", signature: "file.FILENAME : string",
		help: "The path that the id stands for.",
		compile: func(c *call) *expr {
			f := fileOf(c.self)
			return stringExpr(stringType, func() string { return f.Path() })
		},
	}, {
		name: "currentrecno", signature: "file.CURRENTRECNO : integer",
		help: "The number of the record that was located or read last, from 1; 0 after a LOCATE that missed.",
		compile: func(c *call) *expr {
			f := fileOf(c.self)
			return integerExpr(func() int64 { return f.Number() })
		},
	}, {
		name: "getfilesize", signature: "file.GETFILESIZE : integer",
		help:    "The file's bytes, or -1 if it is missing.",
		compile: fileNumber(integerType, -1, func(info recfile.Info) int64 { return info.Size }),
	}, readMode()},
		timeProperties("created", "made", func(info recfile.Info) time.Time { return info.Created }),
		timeProperties("modified", "last written", func(info recfile.Info) time.Time { return info.Modified }),
		timeProperties("accessed", "last read", func(info recfile.Info) time.Time { return info.Accessed }),
	)
}

func fileTruth(ask func(*file) (bool, error)) func(*call) *expr {
	return func(c *call) *expr {
		m, pos, f := c.m, c.at, fileOf(c.self)
		return boolExpr(func() bool {
			truth, err := ask(f)
			m.check(pos, err)
			return truth
		})
	}
}

func fileNumber(typ *dataType, missing int64, pick func(recfile.Info) int64) func(*call) *expr {
	return func(c *call) *expr {
		m, pos, f := c.m, c.at, fileOf(c.self)
		return coefExpr(typ, func() int64 {
			info, exists, err := f.Info()
			m.check(pos, err)
			if !exists {
				return missing
			}
			return pick(info)
		})
	}
}

func timeProperties(name, event string, pick func(recfile.Info) time.Time) []builtin {
	return []builtin{{
		name: name + "date", signature: "file." + strings.ToUpper(name) + "DATE : numeric 8",
		help: "The day on which the file was " + event + ", as yyyymmdd; 0 if it is missing.",
		compile: fileNumber(numericType(8), 0, func(info recfile.Info) int64 {
			year, month, day := pick(info).Date()
			return int64(year*10000 + int(month)*100 + day)
		}),
	}, {
		name: name + "time", signature: "file." + strings.ToUpper(name) + "TIME : numeric 6",
		help: "The local time at which the file was " + event + ", as hhmmss.",
		compile: fileNumber(numericType(6), 0, func(info recfile.Info) int64 {
			hour, minute, second := pick(info).Clock()
			return int64(hour*10000 + minute*100 + second)
		}),
	}}
}

func readMode() builtin {
	modes := []recfile.Cut{recfile.BySize, recfile.ByEnding, ""}
	return builtin{
		name: "readmode", signature: "file.READMODE : integer",
		help: "How READFILE finds records, from the next time that it opens the file: 0 by the layout's size, 1 by line ends, 2 (the default) as the file shows. " +
			"It cannot be set for a file with ENDING NONE.",
		compile: func(c *call) *expr {
			f := fileOf(c.self)
			return integerExpr(func() int64 { return int64(slices.Index(modes, f.Format.Cut)) })
		},
		set: func(c *call, value *expr) func() {
			m, f, mode := c.m, fileOf(c.self), c.whole(value)
			if f != nil && f.Format.Framing == recfile.Fixed {
				c.errorf(c.at, "READMODE does not go with ENDING NONE, which the file id %s has", f.ID)
			}
			return func() {
				n := mode()
				if n < 0 || n >= int64(len(modes)) {
					m.fail(c.at, "READMODE is 0, 1 or 2, not %d", n)
				}
				f.Format.Cut = modes[n]
			}
		},
	}
}
