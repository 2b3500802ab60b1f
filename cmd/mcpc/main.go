// Command mcpc compiles and solves constraint models. Run `mcpc --help`.
package main

import (
	"os"

	"mcpc/internal/cli"
)

func main() { os.Exit(cli.Main()) }
