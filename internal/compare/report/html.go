package report

import (
	"bufio"
	"crypto/sha256"
	_ "embed" // for the page's parts
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"strings"

	"mcpc/internal/compare"
)

var (
	//go:embed page/page.css
	pageStyle string
	//go:embed page/plot.js
	plotScript string
	//go:embed page/page.js
	pageScript string
)

// The page's script draws everything from this, and only ever sets it as text.
type pageData struct {
	Title          string      `json:"title"`
	Legend         string      `json:"legend"`
	SizeOnly       bool        `json:"sizeOnly"`
	Contradictions []string    `json:"contradictions"`
	Tables         []pageTable `json:"tables"`
}

type pageTable struct {
	Caption string    `json:"caption"`
	Labels  []string  `json:"labels"`
	Rows    []pageRow `json:"rows"`
	Totals  []string  `json:"totals"`
	Notes   []string  `json:"notes"`
}

type pageRow struct {
	Name  string     `json:"name"`
	Cells []pageCell `json:"cells"`
}

type pageCell struct {
	Value        string          `json:"value"`
	Time         string          `json:"time"`
	Proven       bool            `json:"proven"`
	Contradicted bool            `json:"contradicted"`
	Record       *compare.Record `json:"record"`
}

// pageOutputLimit keeps the page small when a model prints a lot; results.jsonl has it all.
const pageOutputLimit = 4000

func (r *Report) pageData() pageData {
	data := pageData{Title: r.study.Title, Legend: r.legend("Bold"), SizeOnly: r.study.SizeOnly}
	for _, c := range r.Contradictions {
		data.Contradictions = append(data.Contradictions, c.String())
	}
	for _, t := range r.tables {
		shown := pageTable{Caption: t.caption(), Labels: t.header.Labels, Totals: t.totals, Notes: t.notes()}
		for i, row := range t.Rows {
			cells := make([]pageCell, len(t.Columns))
			for k, c := range t.cells[i] {
				cells[k] = pageCell{c.value, c.time, c.proven, c.contradicted, c.record}
				if c.record != nil && len(c.record.Output) > pageOutputLimit {
					short := *c.record
					short.Output, cells[k].Record = short.Output[:pageOutputLimit]+"...", &short
				}
			}
			shown.Rows = append(shown.Rows, pageRow{row.Name, cells})
		}
		data.Tables = append(data.Tables, shown)
	}
	return data
}

// writeHTML writes one page that loads nothing, and whose policy lets only its own script run.
func (r *Report) writeHTML(w *bufio.Writer) error {
	// Marshal escapes < and &, so no text can close the element that holds it.
	data, err := json.Marshal(r.pageData())
	if err != nil {
		return err
	}
	// A browser hashes the script with its line ends normalised, whatever the checkout made of them.
	script := strings.ReplaceAll(plotScript+pageScript, "\r\n", "\n")
	hash := sha256.Sum256([]byte(script))
	fmt.Fprintf(w, `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-%s'">
<title>%s</title>
<style>%s</style>
</head>
<body>
<noscript>This page needs JavaScript. The same tables are beside it, in results.txt.</noscript>
<script type="application/json" id="study">%s</script>
<script>%s</script>
</body>
</html>
`, base64.StdEncoding.EncodeToString(hash[:]), html.EscapeString(r.study.Title), pageStyle, data, script)
	return nil
}
