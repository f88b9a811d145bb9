#!/usr/bin/env bash
# Builds a Debian package in build/, and prints its path.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

dir=$root/build/package
tree=$dir/debian/gst-spline
documents=$tree/usr/share/doc/gst-spline

install_files() {
  rm -rf "$dir/debian"
  quietly meson install -C "$dir" --no-rebuild --strip --destdir "$tree"
  gzip -9n "$tree"/usr/share/man/man1/*
  mkdir -p "$documents" "$tree/DEBIAN"
  cp -r "$root/README.md" "$root/CONTRIBUTING.md" "$root/docs" "$documents"
  cat "$root/LICENSE" "$root/packaging/third-party.txt" >"$documents/copyright"
  chmod -R u+w,go=rX "$tree"
  find "$tree" -type f -name '*.so*' -exec chmod a-x {} +
}

# Prints the packages, with versions, of the libraries that our binaries link.
find_libraries() {
  local binaries
  mapfile -t binaries < <(find "$tree/usr" -type f \( -name '*.so*' -o -path "$tree/usr/bin/*" \))
  # dpkg-shlibdeps runs only in a source package.
  printf 'Source: gst-spline\n\nPackage: gst-spline\nArchitecture: any\n' >"$dir/debian/control"
  (cd "$dir" && dpkg-shlibdeps -O --warnings=0 -xgst-spline "${binaries[@]}") |
    sed 's/^shlibs:Depends=//'
}

write_control() {
  local control libraries
  echo "libnatspline 0 gst-spline (>= $version)" >"$tree/DEBIAN/shlibs"
  echo "activate-noawait ldconfig" >"$tree/DEBIAN/triggers"
  (cd "$tree" && find usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)
  libraries=$(find_libraries)
  control=$(<"$root/packaging/control.in")
  control=${control/@VERSION@/"$version"}
  control=${control/@ARCHITECTURE@/"$architecture"}
  control=${control/@MAINTAINER@/"${DEBFULLNAME:-The gst-spline authors}${DEBEMAIL:+ <$DEBEMAIL>}"}
  # GStreamer refuses a plugin that was built for a later minor version.
  control=${control/@GSTREAMER@/"$(pkg-config --modversion gstreamer-1.0 | cut -d . -f 1,2)"}
  control=${control/@SIZE@/"$(du -sk "$tree/usr" | cut -f 1)"}
  echo "${control/@LIBRARIES@/"$libraries"}" >"$tree/DEBIAN/control"
}

if ! command -v dpkg-deb >/dev/null; then
  echo "A .deb can be built only on Debian and its kin; see docs/install.md for other ways." >&2
  exit 1
fi
umask 022
need "${build_packages[@]}" dpkg-dev
build package -Dplugin=enabled -Dprefix=/usr \
  -Dlibdir="lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)"

version=$(pkg-config --modversion "$dir/meson-private/natspline.pc")
architecture=$(dpkg --print-architecture)
package=$root/build/gst-spline_${version}_$architecture.deb
install_files
write_control
quietly dpkg-deb --root-owner-group --build "$tree" "$package"
echo "$package"
