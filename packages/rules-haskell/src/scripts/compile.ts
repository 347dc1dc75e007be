/**
 * Runs `ghc --make` over the products of the last run. GHC works out what a changed interface affects, but it
 * trusts modification times, overlooks most flags, and cannot know what a splice reads. So the script first
 * deletes, going by contents, every product that GHC might wrongly keep.
 *
 * `source` and `stem` are parallel: a stem is the path of a module's products, less their suffix.
 */
export const COMPILE = `
# Not exported: it speeds up the patterns of this shell, and GHC keeps its locale.
LC_ALL=C
state=$SCRATCH
if [[ ! $state ]]; then state=$(mktemp -d); trap 'rm -rf "$state"' EXIT; fi
objects=$state/objects
runs_code='TemplateHaskell|QuasiQuotes|-fth|-fplugin|-pgmF|\\bANN\\b|\\{-#\\s*[Aa][Nn][Nn]\\b'
reads_files="$runs_code|CPP|-cpp|CApiFFI"

# Runs a command over any number of files.
over() { local -n files=$1; shift; [[ ! $files ]] || printf '%s\\0' "\${files[@]}" | xargs -0 "$@"; }
digests() { over "$1" sh -c 'find -L "$@" -type f -exec sha1sum {} +' find | sort; }
# Records a value, and succeeds if it is new.
changed() { [[ ! -f $state/$1 || $(<"$state/$1") != "$2" ]] && printf %s "$2" >"$state/$1"; }
# The sources that a pattern applies to, which are all of them if a flag or a header has it.
matching() {
  if grep -qE -e "$1" <<<"\${flag[*]}" || [[ $(over included grep -RlE -e "$1") ]]; then
    printf '%s\\n' "\${source[@]}"
  else
    over source grep -lE -e "$1" || true
  fi
}
forget() {
  local file stale=()
  while IFS= read -r file; do [[ ! $file ]] || stale+=("$objects/\${stem_of[$file]}".*); done
  over stale rm -f
}

declare -A stem_of is_stem
for i in "\${!source[@]}"; do stem_of[\${source[i]}]=\${stem[i]} is_stem[\${stem[i]}]=1; done
splicing=$(matching "$runs_code")
# GHC runs a splice from shared objects, whatever is being built.
if [[ $splicing && ! $pic_archive ]]; then
  if [[ $archive ]]; then plain=-dynamic-too; else plain=-dynamic; fi
elif [[ $archive && $pic_archive ]]; then plain=-dynamic-too
elif [[ $archive ]]; then plain=-static
elif [[ $pic_archive ]]; then plain=-dynamic
fi

# Interfaces name modules that they no longer import, so none survives the removal of one.
mkdir -p "$state"
modules=$(for file in "\${source[@]}"; do echo "\${stem_of[$file]} $file"; done)
[[ ! -f $state/modules ]] || ! grep -qvxFf <(echo "$modules") "$state/modules" || rm -rf "$objects" "$state/mix"
echo "$modules" >"$state/modules"
settings=$(printf '%q ' "$plain" "\${flag[@]}"; digests database; env -u PWD -u OLDPWD -u TMPDIR | sort)
if changed settings "$settings"; then rm -rf "$objects" "$state/mix"; fi
mkdir -p "$objects" "$state/mix"

before=$(over source sha1sum)
touch "$state/sources"
forget < <(grep -vxFf "$state/sources" <<<"$before" | cut -c43-)
echo "$before" >"$state/sources"
read_files=("\${included[@]}" "\${tool[@]}")
if changed files "$(digests read_files)"; then forget < <(matching "$reads_files"); fi
if [[ $splicing ]] && changed code "$(digests loadable)"; then forget <<<"$splicing"; fi
# A module that is not named after its file cannot be traced to it.
strays=() kept=()
for file in "$objects"/**/*.*o "$objects"/**/*.o-boot; do
  name=\${file#"$objects/"}
  if [[ \${is_stem[\${name%.*}]} ]]; then kept+=("$file"); else strays+=("\${file%.*}".*); fi
done
over strays rm -f
over kept touch

make() {
  [[ $target ]] || return 0
  "$ghc" --make -no-link -outputdir "$objects" \${mix:+-fhpc -hpcdir "$state/mix"} "\${flag[@]}" "$@" "\${target[@]}" && return
  # Splices may not have caught up with what was compiled, and an edit may have raced with GHC.
  rm -f "$state/code"
  [[ $(over source sha1sum) == "$before" ]] || rm -rf "$objects"
  exit 1
}
case $plain in
  -dynamic) make -dynamic -osuf dyn_o -hisuf dyn_hi ;;
  -*) make "$plain" ;;
esac
[[ ! $profiled_archive ]] || make -prof -osuf p_o -hisuf p_hi

pack() {
  local members=("$objects"/**/*."$2")
  [[ $1 ]] || return 0
  echo '!<arch>' >"$1"
  # Loading the plugins for link-time optimisation takes longer than the archiving.
  over members "$ar" qcsD --plugin=/dev/null "$1"
}
pack "$archive" o & packers=($!)
pack "$pic_archive" dyn_o & packers+=($!)
pack "$profiled_archive" p_o & packers+=($!)
if [[ $interfaces ]]; then
  for file in "\${target[@]}"; do
    [[ ! -f $objects/\${stem_of[$file]}.hi ]] || continue
    echo "$file: its path makes it the module \${stem_of[$file]//\\//.}, but it declares another" >&2
    exit 1
  done
  mkdir -p "$interfaces"
  (out=$PWD/$interfaces; cd "$objects"; found=(**/*.*hi); over found cp --parents -t "$out")
fi
for packer in "\${packers[@]}"; do wait "$packer"; done
[[ ! $mix ]] || cp -RT "$state/mix" "$mix"
if [[ $splicing ]]; then : >"$unused"; else printf '%s\\n' "\${loadable[@]}" >"$unused"; fi
`;
