package runfile

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

const sample = "\uFEFF" + `title = "End of ${day}" # a comment
[defaults]
record-length = 1_000
tolerance = { amt = 0.10, "a b" = '5s' }

[[pair]]
"name" = 'one'
left = "sqlite:old.db"
right = "postgres://user:${secret}@host/db"
query2 = """
select '$${day}'"""
mask = [
  '\d+',  # digits
  "${secret}",
]
sorted = true
`

func TestSettingsKeepTheirLinesAndSpelling(t *testing.T) {
	text := strings.ReplaceAll(sample, "]\n", "]\r\n")
	f, err := Read(strings.NewReader(text), filepath.Join("runs", "run.toml"), map[string]string{"day": "May", "secret": "${day}"})
	if err != nil || f.Mistakes.Err() != nil {
		t.Fatal(err, f.Mistakes.Err())
	}
	wantDefaults := []Setting{{Line: 3, Key: "record-length", Values: []string{"1000"}}, {Line: 4, Key: "tolerance", Values: []string{"amt=0.10", "a b=5s"}}}
	wantPair := &Pair{Line: 6, Name: "one", Sides: [2]string{"sqlite:" + filepath.Join("runs", "old.db"), "postgres://user:${day}@host/db"}, Settings: []Setting{
		{Line: 10, Key: "query2", Values: []string{"select '${day}'"}},
		{Line: 12, Key: "mask", Values: []string{`\d+`, "${day}"}},
		{Line: 16, Key: "sorted", Values: []string{"true"}, IsSwitch: true},
	}}
	if f.Title != "End of May" || !reflect.DeepEqual(f.Defaults, wantDefaults) || !reflect.DeepEqual(f.Pairs, []*Pair{wantPair}) {
		t.Errorf("got %q, %+v and %+v", f.Title, f.Defaults, f.Pairs[0])
	}
}

// FuzzRead holds that any text gives either complete pairs or a mistake with its line.
func FuzzRead(f *testing.F) {
	for end := range len(sample) {
		f.Add(sample[:end])
	}
	f.Add("a = " + strings.Repeat("[", 1<<20))
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Read(strings.NewReader(text), "run.toml", map[string]string{"day": "1", "secret": "2"})
		if err == nil {
			err = file.Mistakes.Err()
		}
		if err != nil {
			if !strings.HasPrefix(err.Error(), "run.toml: line ") {
				t.Fatalf("no line in %q", err)
			}
			return
		}
		for _, pair := range file.Pairs {
			if pair.Name == "" || pair.Sides[0] == "" || pair.Sides[1] == "" {
				t.Fatalf("incomplete: %+v", pair)
			}
		}
	})
}
