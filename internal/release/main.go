// Command release builds the release archives into dist/. Run it from the root
// of the repository, with the platforms to build or none for all:
//
//	go run ./internal/release linux/amd64
package main

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"mcpc/internal/atomicfile"
	"mcpc/internal/driver"
)

var (
	allPlatforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}
	shipped      = []string{"README.md", "LICENSE", "docs", "experiments", "instances", "models", "share"}
)

func main() {
	log.SetFlags(0)
	platforms := os.Args[1:]
	if len(platforms) == 0 {
		platforms = allPlatforms
	}
	for _, platform := range platforms {
		archive, err := release(".", "dist", platform)
		if err != nil {
			log.Fatalf("%s: %v", platform, err)
		}
		fmt.Println(archive)
	}
}

// release builds one platform's archive of the repository at root, and returns its path.
func release(root, dist, platform string) (string, error) {
	system, arch, ok := strings.Cut(platform, "/")
	if !ok {
		return "", errors.New("want a platform such as linux/amd64")
	}
	stage, err := os.MkdirTemp("", "mcpc-release")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(stage) }()
	name := fmt.Sprintf("mcpc-%s-%s-%s", driver.Version, system, arch)
	if err := fill(filepath.Join(stage, name), root, system, arch); err != nil {
		return "", err
	}

	archive, pack := filepath.Join(dist, name+".tar.gz"), packTar
	if system == "windows" {
		archive, pack = filepath.Join(dist, name+".zip"), packZip
	}
	if err := os.MkdirAll(dist, 0o777); err != nil {
		return "", err
	}
	return archive, atomicfile.Write(archive, func(w io.Writer) error { return pack(w, stage) })
}

// fill puts a static binary and the shipped files into dir.
func fill(dir, root, system, arch string) error {
	build := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", dir+string(filepath.Separator), "./cmd/mcpc")
	build.Dir, build.Env = root, append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch)
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	for _, name := range shipped {
		from, to := filepath.Join(root, name), filepath.Join(dir, name)
		content, err := os.ReadFile(from)
		if err == nil {
			err = os.WriteFile(to, content, 0o644)
		} else {
			err = os.CopyFS(to, os.DirFS(from))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return os.RemoveAll(filepath.Join(dir, "instances", "generate"))
}

func packTar(w io.Writer, dir string) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	return errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close(), compressed.Close())
}

func packZip(w io.Writer, dir string) error {
	archive := zip.NewWriter(w)
	return errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close())
}
