#!/usr/bin/env bash
# Installs mefkit in each documented way, outside the checkout, and runs the main
# job from each. It changes nothing on the machine. The module and go install use
# the last commit, and the packages the working tree.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD arch=$(go env GOARCH)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# main_job WAY MEF VERSION
main_job() {
	local mef=$2 out=$work/out-$1 sample=$checkout/testdata/withermere.mef
	mkdir "$out" && cd "$out"
	test "$("$mef" --version)" = "mef $3"
	"$mef" -q convert "$sample" --published --to gemini -o waf
	"$mef" -q convert "$sample" --files full -o catalogue.gpkg
	"$mef" -q convert "$sample" --to csw -o payloads
	"$mef" -q check waf payloads >/dev/null
	"$mef" -q diff "$sample" catalogue.gpkg
	test -s waf/index.html
	echo "ok: $1"
}

TARGETS=linux/$arch DIST=$work/dist packaging/dist.sh 1.2.3 >/dev/null
(cd "$work/dist" && sha256sum --quiet --check SHA256SUMS)

tar -C "$work" -xzf "$work/dist/mefkit_1.2.3_linux_$arch.tar.gz"
main_job archive "$work/mefkit_1.2.3_linux_$arch/mef" v1.2.3

dpkg-deb --extract "$work/dist/mefkit_1.2.3_$arch.deb" "$work/deb"
zgrep -q '^.SH EXAMPLE' "$work/deb/usr/share/man/man1/mef-convert.1.gz"
bash -n "$work/deb/usr/share/bash-completion/completions/mef"
main_job deb "$work/deb/usr/bin/mef" v1.2.3

# A repository of the last commit stands in for the published one. Its version is
# the commit's own, since Go's module cache never forgets one.
git init -q "$work/repository"
git -C "$checkout" archive HEAD | tar -C "$work/repository" -x
cd "$work/repository"
git add .
git -c user.name=check -c user.email=check@example.org commit -qm check
version=v0.0.0-check.g$(git -C "$checkout" rev-parse --short=12 HEAD)
git tag "$version"
export GOPRIVATE=github.com/mefkit GIT_ALLOW_PROTOCOL=file GIT_CONFIG_COUNT=1
export GIT_CONFIG_KEY_0=url.file://$work/repository.insteadOf GIT_CONFIG_VALUE_0=https://github.com/mefkit/mefkit
cd "$work"
GOBIN=$work/bin CGO_ENABLED=0 go install -trimpath "github.com/mefkit/mefkit/cmd/mef@$version"
main_job go-install "$work/bin/mef" "$version"

# The first program in the library's manual, as a module of its own.
mkdir "$work/module" && cd "$work/module"
awk '/^```go/ && !done {inside = 1; next} /^```/ && inside {inside = 0; done = 1} inside' "$checkout/docs/library.md" >main.go
cp "$checkout/testdata/withermere.mef" backup.mef
go mod init -C . example.org/publish 2>/dev/null
go get "github.com/mefkit/mefkit/convert/gemini@$version" 2>/dev/null
test "$(CGO_ENABLED=0 go run -trimpath . | tail -1)" = "3 written, 0 failed"
echo "ok: library"
