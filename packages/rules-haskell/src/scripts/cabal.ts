/** Stands in for the `Setup.hs` of the build types that need none of their own. */
export const CABAL_SETUP = `import Distribution.Simple
import System.Environment (lookupEnv)

main :: IO ()
main = lookupEnv "RUNS_CONFIGURE" >>= maybe defaultMain (const (defaultMainWithHooks autoconfUserHooks))
`;

/**
 * The text of a `Paths_` module that finds data among runfiles, as a here-document. Cabal's own knows one fixed
 * directory. It can import nothing but `base`, since the package's dependencies are its author's to list.
 */
const PATHS_MODULE = `{-# LANGUAGE ForeignFunctionInterface, NoRebindableSyntax, NoOverloadedLists, NoOverloadedStrings #-}
{-# OPTIONS_GHC -w #-}
module Paths_$stem
  (version, getDataFileName, getDataDir, getBinDir, getLibDir, getDynLibDir, getLibexecDir, getSysconfDir) where
import Control.Monad (filterM)
import Data.Version (Version, makeVersion)
import Foreign (Ptr, alloca, peek)
import Foreign.C (CInt (..), CString, peekCString, withCString)
import Prelude
import System.Environment (getEnvironment, getExecutablePath)

foreign import ccall unsafe access :: CString -> CInt -> IO CInt
foreign import ccall unsafe getProgArgv :: Ptr CInt -> Ptr (Ptr CString) -> IO ()

version :: Version
version = makeVersion [\${number//./,}]

getDataDir, getBinDir, getLibDir, getDynLibDir, getLibexecDir, getSysconfDir :: IO FilePath
getDataDir = do
  started <- alloca (\\count -> alloca (\\argv -> getProgArgv count argv >> peek argv >>= peek >>= peekCString))
  real <- getExecutablePath
  variables <- getEnvironment
  let given name = [value | (key, value) <- variables, key == name]
      trees = [started ++ ".runfiles"] ++ given "RUNFILES_DIR" ++ given "TEST_SRCDIR" ++ [real ++ ".runfiles"]
      exists path = fmap (== 0) (withCString path (\\text -> access text 0))
  found <- filterM exists [tree ++ "/" ++ $data_location | tree <- trees]
  return (head (given "\${stem}_datadir" ++ found ++ [$data_fallback]))
getBinDir = getDataDir
getLibDir = getDataDir
getDynLibDir = getDataDir
getLibexecDir = getDataDir
getSysconfDir = getDataDir

getDataFileName :: FilePath -> IO FilePath
getDataFileName name = fmap (++ '/' : name) getDataDir`;

/**
 * Builds or documents one component of a Cabal package, in a copy of its sources. Other inputs are named
 * from there by relative paths, which keep the machine's directories out of what is built.
 */
export const CABAL = `
root=$PWD
rm -rf "$work"
mkdir -p "$work"
trap 'cd "$root"; rm -rf "$work"' EXIT
over source cp -RL --parents -t "$work"
chmod -R u+w "$work"
for directory in "\${generated_root[@]}"; do cp -R "$work/$directory/." "$work"; done
for program in "\${tool[@]}"; do PATH=$root/\${program%/*}:$PATH; done
cd "$work/$package"
export HOME=$root/$work

quietly() { "$@" >"$HOME/.log" 2>&1 || { cat "$HOME/.log" >&2; exit 1; }; }
if [[ $setup_source ]]; then
  setup=$HOME/.setup/Setup
  mkdir "$HOME/.setup"
  quietly "$ghc" --make -dynamic -outputdir "$HOME/.setup" "\${setup_flag[@]}" "$setup_source" -o "$setup"
else
  setup=$root/$setup
  if grep -qiE '^build-type:\\s*configure' ./*.cabal; then export RUNS_CONFIGURE=1; fi
fi
run() { quietly "$setup" "$1" --builddir=.dist "\${@:2}"; }
run configure "\${configure[@]}"
unfolded() { sed -z 's/^\\xef\\xbb\\xbf//; s/\\r//g; s/\\n[ \\t]\\+/ /g' "$@"; }
declared() { unfolded ./*.cabal | sed -nE "s/^$1\\s*:\\s*(\\S+).*/\\1/Ip"; }
if [[ $(declared data-files) ]]; then
  stem=$(declared name | tr - _) number=$(declared version)
  # GHC looks here before it looks at what Cabal generates.
  mkdir -p ".dist/build/$objects"
  cat >".dist/build/$objects/Paths_$stem.hs" <<END
${PATHS_MODULE}
END
fi

if [[ $pages ]]; then
  run haddock --html --hyperlink-source "\${haddock[@]}"
  found=(.dist/doc/html/**/*.haddock)
  mv "$found" "$root/$haddock_interface"
  cp -RT "\${found%/*}" "$root/$pages"
  exit
fi

run build
run copy --destdir="$HOME/.image"
image=$HOME/.image
mkdir -p "$root/$data"
[[ ! -d $image$data_prefix ]] || cp -RT "$image$data_prefix" "$root/$data"
if [[ $executable ]]; then
  cp "$image/bin/$executable_name" "$root/$executable"
  exit
fi

# A library of re-exports alone has no archives.
take() { if [[ -f $1 ]]; then mv "$1" "$root/$2"; else echo '!<arch>' >"$root/$2"; fi; }
take "$image/lib/libHS$id.a" "$archive"
[[ ! $profiled_archive ]] || take "$image/lib/libHS\${id}_p.a" "$profiled_archive"
members=(.dist/build/**/*.dyn_o)
echo '!<arch>' >"$root/$pic_archive"
[[ ! $members ]] || "$ar" qcsD "$root/$pic_archive" "\${members[@]}"
mkdir -p "$image/lib" "$root/$interfaces"
cp -RT "$image/lib" "$root/$interfaces"
(cd "$root/$interfaces"; list_interfaces >.digests)

run register --gen-pkg-config="$HOME/.conf"
registered=$(unfolded "$HOME/.conf")
field() { sed -n "s/^$1: *//p" <<<"$registered"; }
if [[ $(field version) != "$version" ]]; then
  echo "the Cabal file has version $(field version), but the target has version $version" >&2
  exit 1
fi
{
  for name in $(field extra-libraries); do [[ " \${provided[*]} " == *" $name "* ]] || echo "-l$name"; done
  field ld-options
} >"$root/$link_flags"
{
  grep -vE '^([a-z-]+-dirs|data-dir|haddock-[a-z]+|hs-libraries|extra-libraries|ld-options):' <<<"$registered"
  printf '%s\\n' "\${location[@]}"
} >"$root/$description"
`;
