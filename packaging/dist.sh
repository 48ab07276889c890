#!/usr/bin/env bash
# Builds the release files in dist/: an archive for each system, a .deb for each
# Linux, and SHA256SUMS. It needs GNU tar, zip and dpkg-deb.
#
# Usage: packaging/dist.sh [VERSION]. Without one, Go takes the version from git.
# TARGETS and DIST override the systems and the folder.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022
export CGO_ENABLED=0 TZ=UTC LC_ALL=C

targets=${TARGETS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64}
dist=$(realpath -m "${DIST:-dist}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Every file gets the commit's time, so that one commit always gives the same bytes.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH
set_times() { find "$1" -exec touch --date="@$SOURCE_DATE_EPOCH" {} +; }

version=${1:+v${1#v}}
build() { go build -trimpath -buildvcs=auto -ldflags "-s -w -X main.version=$version" -o "$1/" ./cmd/mef; }

# The licences of the linked modules ask to travel with the binary.
write_notices() {
	go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/mef | sort -u |
		cat <(echo "Go $(go env GOROOT)") - |
		while read -r module folder; do
			printf '==== %s\n\n' "$module"
			find "$folder/" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'notice*' -o -iname 'copying*' \) -print0 | sort -z | xargs -0 -r cat
			echo
		done >"$1"
}

write_deb() {
	local from=$1 root=$work/deb-$GOARCH
	local deb_version=${version#v}
	deb_version=${deb_version//-/\~} # so that a pre-release sorts before its release
	install -D "$from/mef" "$root/usr/bin/mef"
	install -D -m 644 -t "$root/usr/share/man/man1" "$from"/man/*.1
	gzip -9n "$root"/usr/share/man/man1/*.1
	install -D -m 644 "$from/completions/mef.bash" "$root/usr/share/bash-completion/completions/mef"
	install -D -m 644 "$from/completions/mef.zsh" "$root/usr/share/zsh/vendor-completions/_mef"
	install -D -m 644 "$from/completions/mef.fish" "$root/usr/share/fish/vendor_completions.d/mef.fish"
	mkdir -p "$root/usr/share/doc/mefkit" "$root/DEBIAN"
	cp -R "$from"/{README.md,NOTICES.txt,docs,testdata} "$root/usr/share/doc/mefkit"
	cat >"$root/DEBIAN/control" <<-EOF
		Package: mefkit
		Version: $deb_version
		Architecture: $GOARCH
		Maintainer: mefkit maintainers
		Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f1)
		Recommends: ca-certificates
		Section: utils
		Priority: optional
		Description: back up, check, convert and move GeoNetwork metadata
		 The command mef reads and writes GeoNetwork's MEF archives, and turns them
		 into UK GEMINI, GeoPackage, CSW and Dublin Core.
	EOF
	set_times "$root"
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$dist/mefkit_${version#v}_$GOARCH.deb" >/dev/null
}

# The completions and the version come from the program itself.
build "$work"
version=$("$work/mef" --version | cut -d' ' -f2)
if [ "$version" = devel ]; then # not a git checkout
	version=v0.0.0-devel
elif [[ ! $version =~ ^v[0-9] ]]; then
	echo "dist: $version is not a version; give one as in: make dist VERSION=1.2.0" >&2
	exit 2
fi
common=$work/common
mkdir -p "$common"/{completions,man,testdata} "$dist"
cp -R README.md docs "$common"
cp testdata/withermere.mef "$common/testdata"
go test -count=1 ./cmd/mef -run '^TestManPages$' -args -man "$common/man" >&2
for shell in bash zsh fish powershell; do
	"$work/mef" completion "$shell" >"$common/completions/mef.${shell/powershell/ps1}"
done

rm -f "$dist"/mefkit_* "$dist/SHA256SUMS"
for target in $targets; do
	export GOOS=${target%/*} GOARCH=${target#*/}
	name=mefkit_${version#v}_${GOOS}_$GOARCH
	cp -R "$common" "$work/$name"
	build "$work/$name"
	write_notices "$work/$name/NOTICES.txt"
	set_times "$work/$name"
	if [ "$GOOS" = windows ]; then
		(cd "$work" && find "$name" -type f -not -path '*/man/*' | sort | zip -qX "$dist/$name.zip" -@)
	else
		tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -cf - "$name" | gzip -n >"$dist/$name.tar.gz"
	fi
	if [ "$GOOS" = linux ]; then
		write_deb "$work/$name"
	fi
done
(cd "$dist" && sha256sum mefkit_* | tee SHA256SUMS)
