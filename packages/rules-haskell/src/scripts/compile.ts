/**
 * Runs `ghc --make` over the products of the last run. GHC works out what a changed interface affects, but it
 * trusts modification times, overlooks most flags, and cannot know what a splice reads. So the script first
 * deletes, going by contents, every product that GHC might wrongly keep. It starts few processes, because an
 * edit waits for each.
 *
 * `source` and `stem` are parallel: a stem is the path of a module's products, less their suffix.
 */
export const COMPILE = `
# Not exported: it speeds up the patterns of this shell, and GHC keeps its locale.
LC_ALL=C
state=$SCRATCH
if [[ ! $state ]]; then state=$(mktemp -d); trap 'rm -rf "$state"' EXIT; fi
[[ -d $state ]] || mkdir -p "$state"
objects=$state/objects
# The digests of the dependencies' interfaces. It exists only while every product is there and agrees with them.
complete=$objects/.complete
runs_code='TemplateHaskell|QuasiQuotes|-fth|-fplugin|-pgmF|\\bANN\\b|\\{-#\\s*[Aa][Nn][Nn]\\b'
reads_files="$runs_code|CPP|-cpp|CApiFFI"

digests() { over "$1" sh -c 'find -L "$@" -type f -exec sha1sum {} +' find | sort; }
# Records a value, and succeeds if it is new.
changed() { [[ ! -f $state/$1 || $(<"$state/$1") != "$2" ]] && printf %s "$2" >"$state/$1"; }
# Sets 'lines' to those of the first text that the second lacks.
new_lines() {
  local -A known
  local IFS=$'\\n' line -
  set -f
  lines=()
  for line in $2; do known[$line]=1; done
  for line in $1; do [[ \${known[$line]} ]] || lines+=("$line"); done
}
# Sets 'lines' to the sources that a pattern applies to, which are all of them if a flag or a header has it.
matching() {
  if [[ \${flag[*]} =~ $1 || $included && $(over included grep -RlE -e "$1" || true) ]]; then
    lines=("\${source[@]}")
  else
    mapfile -t lines < <(over source grep -lE -e "$1" || true)
  fi
}
forget() {
  local file stale=("$complete")
  for file; do stale+=("$objects/\${stem_of[$file]}".*); done
  (($# == 0)) || over stale rm -f
}

# Hashed meanwhile, on another core.
exec {hashes}< <(over source sha1sum)
declare -A stem_of is_stem
for i in "\${!source[@]}"; do
  stem_of[\${source[i]}]=\${stem[i]} is_stem[\${stem[i]}]=1 modules+="\${stem[i]} \${source[i]}"$'\\n'
  [[ ! \${source[i]} -nt $complete ]] || newer+=("\${stem[i]}")
done
matching "$runs_code"
splicing=("\${lines[@]}")
# GHC runs a splice from shared objects, whatever is being built.
if [[ $splicing && ! $pic_archive ]]; then
  if [[ $archive ]]; then plain=-dynamic-too; else plain=-dynamic; fi
elif [[ $archive && $pic_archive ]]; then plain=-dynamic-too
elif [[ $archive ]]; then plain=-static
elif [[ $pic_archive ]]; then plain=-dynamic
fi

# Interfaces name modules that they no longer import, so none survives the removal of one.
lines=()
[[ ! -f $state/modules ]] || new_lines "$(<"$state/modules")" "$modules"
changed modules "\${modules%?}" || true
caches=("\${database[@]/%//package.cache}")
settings=$(printf '%q ' "$plain" "\${flag[@]}"; unset PWD OLDPWD TMPDIR; export -p; over caches sha1sum)
if changed settings "$settings" || [[ $lines || ! -d $objects ]]; then
  rm -rf "$objects" "$state/mix"
  mkdir "$objects" "$state/mix"
fi

# A module that is not named after its file cannot be traced to it.
if [[ ! -f $complete ]]; then
  for file in "$objects"/**/*.*o "$objects"/**/*.o-boot; do
    name=\${file:\${#objects}+1}
    [[ \${is_stem[\${name%.*}]} ]] || strays+=("\${file%.*}".*)
  done
  over strays rm -f
fi

before=$(<"/dev/fd/$hashes")
exec {hashes}<&-
[[ -f $state/sources ]] || : >"$state/sources"
new_lines "$before" "$(<"$state/sources")"
forget "\${lines[@]#*  }"
changed sources "$before" || true
read_files=("\${included[@]}" "\${tool[@]}")
if changed files "\${read_files:+$(digests read_files)}"; then matching "$reads_files"; forget "\${lines[@]}"; fi
if [[ $splicing ]] && changed code "$(over loadable sha1sum)"; then forget "\${splicing[@]}"; fi
# What is left was made from these very contents, whatever the times say.
for name in "\${newer[@]}"; do kept+=("$objects/$name".*o "$objects/$name".*o-boo[t]); done
over kept touch

for file in "\${imported[@]}"; do imports+=$(<"$file/.digests")$'\\n'; done
# GHC looks again only at the modules that the old interfaces name. If none of those changed, it would do nothing.
is_affected() {
  [[ -f $complete ]] || return 0
  new_lines "$imports" "$(<"$complete")"
  local names=("\${lines[@]#*  }") own=("$objects"/**/*.*hi "$objects"/**/*.*hi-boot)
  names=("\${names[@]%.*}")
  [[ $names && $(over own naming || true) ]]
}
naming() { printf '%s\\n' "\${names[@]//\\//.}" | grep -lF -f - "$@"; }
make() {
  "$ghc" --make -no-link -outputdir "$objects" \${mix:+-fhpc -hpcdir "$state/mix"} "\${flag[@]}" "$@" "\${target[@]}" && return
  # Splices may not have caught up with what was compiled, and an edit may have raced with GHC.
  rm -f "$state/code" "$complete"
  [[ $(over source sha1sum) == "$before" ]] || rm -rf "$objects"
  exit 1
}
if [[ $target ]] && is_affected; then
  case $plain in
    -dynamic) make -dynamic -osuf dyn_o -hisuf dyn_hi ;;
    -*) make "$plain" ;;
  esac
  [[ ! $profiled_archive ]] || make -prof -osuf p_o -hisuf p_hi
fi
for file in "\${target[@]}"; do
  name=$objects/\${stem_of[$file]}
  [[ -f $name.o || -f $name.dyn_o || -f $name.p_o ]] || misnamed+=("$file")
done
if [[ ! $misnamed ]]; then
  printf %s "$imports" >"$complete"
elif [[ $interfaces ]]; then
  echo "$misnamed: its path makes it the module \${stem_of[$misnamed]//\\//.}, but it declares another" >&2
  exit 1
fi
if [[ $main ]]; then
  found=("$objects/\${main//.//}".*o)
  [[ $found ]] || { echo "no source declares the module $main: name the entry point in main_function" >&2; exit 1; }
fi

pack() {
  local members=("$objects"/**/*."$2")
  [[ $members ]] || echo '!<arch>' >"$1"
  # Loading the plugins for link-time optimisation takes longer than the archiving.
  over members "$ar" qcsD --plugin=/dev/null "$1"
}
[[ ! $archive ]] || { pack "$archive" o & packers+=($!); }
[[ ! $pic_archive ]] || { pack "$pic_archive" dyn_o & packers+=($!); }
[[ ! $profiled_archive ]] || { pack "$profiled_archive" p_o & packers+=($!); }
if [[ $interfaces ]]; then
  [[ -d $interfaces ]] || mkdir -p "$interfaces"
  (
    out=$PWD/$interfaces
    cd "$objects"
    found=(**/*.*hi)
    over found cp --parents -t "$out"
    list_interfaces >"$out/.digests"
  )
fi
for packer in "\${packers[@]}"; do wait "$packer"; done
[[ ! $mix ]] || cp -RT "$state/mix" "$mix"
if [[ $splicing ]]; then : >"$unused"; else printf '%s\\n' "\${loadable[@]}" >"$unused"; fi
`;
