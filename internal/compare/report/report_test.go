package report

import (
	"encoding/csv"
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcpc/internal/compare"
	"mcpc/internal/testenv"
)

// awkward is a file name, and some output, that every format could mistake for its own syntax.
const awkward = "=1+1</script><img src=x onerror=document.title='run'>\\input{x}_%|\x1b[2J"

// stored opens results that format version 1 wrote. Every later release must read them as they are.
func stored(t *testing.T) (*compare.Study, map[string]*compare.Record) {
	t.Helper()
	store, err := compare.OpenStore("testdata/version1")
	if err != nil || len(store.Damaged) > 0 {
		t.Fatal(err, store)
	}
	study, err := store.Study()
	if err != nil {
		t.Fatal(err)
	}
	return study, store.Records
}

func render(t *testing.T, study *compare.Study, records map[string]*compare.Record, format string) string {
	t.Helper()
	var text strings.Builder
	if err := New(study, records).Write(&text, Format(slices.Index(FormatNames(), format))); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func withAwkwardText(t *testing.T, format string) string {
	study, records := stored(t)
	study.Title, study.Tables[0].Rows[0].Name = awkward, awkward
	records["a1"].Output = awkward
	return render(t, study, records, format)
}

func TestTerminalTable(t *testing.T) {
	study, records := stored(t)
	want := `m.mzl sat builtin
fair    false     true
---------------------------
inst1   14* 2.5s  14* 0.30s
inst2   9* 0.20s  12* 0.10s
inst10  -         30* 1.0s
---------------------------
proven  2/3       3/3

*: proven, with its time. -: no solution within 60s.
`
	if got := render(t, study, records, "table"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	for format, dangers := range map[string][]string{
		"table": {"\x1b"}, "markdown": {"\x1b", "><img", "%|"}, "latex": {`\input`, "}_", "_%"}, "html": {"<img"},
	} {
		for _, danger := range dangers {
			if strings.Contains(withAwkwardText(t, format), danger) {
				t.Errorf("%s holds %q unescaped", format, danger)
			}
		}
	}
	lines, err := csv.NewReader(strings.NewReader(withAwkwardText(t, "csv"))).ReadAll()
	if err != nil || len(lines) != 7 || lines[1][1] != "'"+awkward || lines[1][len(csvColumns)-1] != "'"+awkward {
		t.Errorf("csv = %q, %v", lines, err)
	}
}

func TestContradictions(t *testing.T) {
	for want, spoil := range map[string]func(*compare.Record){
		"": func(*compare.Record) {},
		"says there is no solution": func(r *compare.Record) {
			r.Status, r.Objective, r.Bound, r.Solutions = compare.Unsatisfiable, "", "", 0
		},
		"proves 15 optimal, but":     func(r *compare.Record) { r.Objective, r.Bound = "15", "15" },
		"proves the bound 15, but [": func(r *compare.Record) { r.Status, r.Objective, r.Bound = compare.Feasible, "20", "15" },
	} {
		study, records := stored(t)
		records["b1"].Problem = records["a1"].Problem
		spoil(records["a1"])
		first, _, _ := strings.Cut(render(t, study, records, "table"), "\n")
		if strings.HasPrefix(first, "CONTRADICTION") != (want != "") || !strings.Contains(first, want) {
			t.Errorf("first line %q, want %q", first, want)
		}
	}
}

func TestCourseCallsARestrictedRunOptimalOnlyAtAGeneralBound(t *testing.T) {
	dir := t.TempDir()
	if err := New(stored(t)).SaveCourse(dir); err != nil {
		t.Fatal(err)
	}
	for file, want := range map[string]string{
		// The unrestricted run proves 14; nothing proves 12; the model's own bound proves 30.
		"1.json":  `{"m_builtin_fair=false":{"time":2,"optimal":true,"obj":14,"sol":[[1],[2]]},"m_builtin_fair=true":{"time":0,"optimal":true,"obj":14,"sol":[[2],[1]]}}`,
		"2.json":  `{"m_builtin_fair=false":{"time":0,"optimal":true,"obj":9,"sol":[[1,2],[]]},"m_builtin_fair=true":{"time":300,"optimal":false,"obj":12,"sol":[[1],[2]]}}`,
		"10.json": `{"m_builtin_fair=false":{"time":300,"optimal":false,"obj":null,"sol":[]},"m_builtin_fair=true":{"time":1,"optimal":true,"obj":30,"sol":[[1],[2]]}}`,
	} {
		got, _ := os.ReadFile(filepath.Join(dir, "SAT", file))
		if compact := strings.Join(strings.Fields(string(got)), ""); compact != want {
			t.Errorf("%s = %s\nwant %s", file, compact, want)
		}
	}
}

// visit uses the page as a reader would, and leaves what it saw in an element.
const visit = `<script>
const names = () => [...document.querySelectorAll("tbody th")].map((th) => th.textContent.slice(0, 6)).join();
const count = (selector) => String(document.querySelectorAll(selector).length);
const seen = { before: names(), heading: document.querySelector("h1").textContent, images: count("img") };
document.querySelector("tbody td button").click();
seen.details = document.querySelector("pre").textContent.split("\n").pop();
document.querySelectorAll("thead th")[1].click();
seen.ascending = names();
document.querySelectorAll("thead th")[1].click();
seen.descending = names();
Object.assign(seen, { cactus: count(".cactus circle"), size: count(".size circle"), objective: count(".objective circle") });
const select = document.querySelector("select");
select.selectedIndex = 2;
select.dispatchEvent(new Event("change"));
seen.otherObjective = count(".objective circle");
document.body.append(Object.assign(document.createElement("output"), { textContent: JSON.stringify(seen) }));
</script>`

func TestPageInABrowser(t *testing.T) {
	browser := testenv.Need(t, "chromium")
	load := func(page string) string {
		dir := t.TempDir()
		path := filepath.Join(dir, "report.html")
		if err := os.WriteFile(path, []byte(page), 0o666); err != nil {
			t.Fatal(err)
		}
		args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom")
		if os.Geteuid() == 0 {
			args = append(args, "--no-sandbox")
		}
		dom, err := exec.CommandContext(t.Context(), browser, append(args, "--user-data-dir="+filepath.Join(dir, "profile"), "file://"+path)...).Output()
		if err != nil {
			t.Fatal(err)
		}
		return string(dom)
	}
	page := strings.Replace(withAwkwardText(t, "html"), "</body>", visit+"</body>", 1)

	if dom := load(page); !strings.Contains(dom, "<tbody>") || strings.Contains(dom, "<output>") {
		t.Error("the page's policy should let its own script run, and no other")
	}

	dom := load(regexp.MustCompile(`<meta http-equiv.*`).ReplaceAllString(page, ""))
	_, output, _ := strings.Cut(dom, "<output>")
	output, _, _ = strings.Cut(output, "</output>")
	var seen map[string]string
	if err := json.Unmarshal([]byte(html.UnescapeString(output)), &seen); err != nil {
		t.Fatal(err, dom)
	}
	for what, want := range map[string]string{
		"heading": awkward, "details": awkward, "images": "0",
		"before": "=1+1</,inst2,inst10", "ascending": "inst2,=1+1</,inst10", "descending": "inst10,=1+1</,inst2",
		"cactus": "5", "size": "6", "objective": "3", "otherObjective": "1",
	} {
		if seen[what] != want {
			t.Errorf("%s = %q, want %q", what, seen[what], want)
		}
	}
}
