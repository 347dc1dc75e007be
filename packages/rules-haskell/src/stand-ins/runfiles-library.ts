import { attr, type DeclarePackage, defineRule } from "@buildgraph/core";
import { haskellLibrary } from "../rules/library.ts";
import { haskellToolchainLibrary } from "../rules/toolchain-library.ts";

const SOURCE = `-- | Finds the data files of a program that a build has made.
module Bazel.Runfiles
  ( Runfiles, create, createFromProgramPath, createFromCurrentFile, createFromProgramPathAndCurrentFile
  , rlocation, env
  ) where

import Control.Monad (filterM)
import Data.List (isSuffixOf, tails, stripPrefix)
import Data.Maybe (fromMaybe, listToMaybe, mapMaybe, catMaybes)
import Foreign (Ptr, alloca, peek)
import Foreign.C (CInt, CString, peekCString)
import GHC.Stack (HasCallStack, callStack, getCallStack, srcLocFile)
import System.Directory (doesDirectoryExist, doesFileExist, makeAbsolute)
import System.Environment (getExecutablePath, lookupEnv)
import System.FilePath (isAbsolute, splitDirectories, takeDirectory, (</>))

-- | A tree of runfiles, and what the calling code means by the names of repositories.
data Runfiles = Runfiles FilePath [(String, String)] deriving Show

-- | The path of a file, given as @repository/package/name@.
rlocation :: Runfiles -> FilePath -> FilePath
rlocation (Runfiles root names) path
  | isAbsolute path = path
  | otherwise = root </> (fromMaybe repository (lookup repository names) ++ rest)
  where (repository, rest) = break (== '/') path

-- | The variables with which a child process finds the same files.
env :: Runfiles -> [(String, String)]
env (Runfiles root _) = [("RUNFILES_DIR", root)]

-- | Finds the runfiles of this program.
create :: HasCallStack => IO Runfiles
create = startedAs >>= createFromProgramPath

-- | Finds the runfiles of the program at a path.
createFromProgramPath :: HasCallStack => FilePath -> IO Runfiles
createFromProgramPath = createFromProgramPathAndCurrentFile Nothing

-- | As 'create', with repositories named as they are in the given source file.
createFromCurrentFile :: FilePath -> IO Runfiles
createFromCurrentFile file = startedAs >>= createFromProgramPathAndCurrentFile (Just file)

-- | Takes the source file, which is by default the caller's, and the path of the program.
createFromProgramPathAndCurrentFile :: HasCallStack => Maybe FilePath -> FilePath -> IO Runfiles
createFromProgramPathAndCurrentFile file program = do
  named <- lookupEnv "RUNFILES_DIR"
  ofTest <- lookupEnv "TEST_SRCDIR"
  real <- getExecutablePath
  let enclosing = filter (".runfiles" \`isSuffixOf\`) (take 100 (iterate takeDirectory program))
      beside path = Just (path ++ ".runfiles")
  found <- filterM doesDirectoryExist (catMaybes [named, beside program, ofTest, beside real] ++ enclosing)
  root <- maybe (fail ("cannot find the runfiles of " ++ program)) makeAbsolute (listToMaybe found)
  let mapping = root </> "_repo_mapping"
  hasMapping <- doesFileExist mapping
  rows <- if hasMapping then lines <$> readFile mapping else pure []
  let callers = map (srcLocFile . snd) (reverse (getCallStack callStack))
      own = repositoryOf (fromMaybe (concat (take 1 callers)) file)
      pair row = let (apparent, rest) = break (== ',') row in (apparent, drop 1 rest)
  pure (Runfiles root (map pair (mapMaybe (stripPrefix (own ++ ",")) rows)))

foreign import ccall unsafe getProgArgv :: Ptr CInt -> Ptr (Ptr CString) -> IO ()

-- Runfiles lie beside the link by which the program was started, and getProgName drops its directory.
startedAs :: IO FilePath
startedAs = alloca $ \\count -> alloca $ \\argv -> getProgArgv count argv >> peek argv >>= peek >>= peekCString

repositoryOf :: FilePath -> String
repositoryOf file = concat (take 1 [name | "external" : name : _ <- take 4 (tails (splitDirectories file))])
`;

/** What `haskell_runfiles` puts in a repository, so that names mean what they do there. */
const localSource = (module: string): string => `{-# LANGUAGE CPP #-}
module ${module} (create, createFromProgramPath, Library.rlocation) where

import qualified Bazel.Runfiles as Library

create :: IO Library.Runfiles
create = Library.createFromCurrentFile __FILE__

createFromProgramPath :: FilePath -> IO Library.Runfiles
createFromProgramPath = Library.createFromProgramPathAndCurrentFile (Just __FILE__)
`;

/** Writes `Bazel.Runfiles`, or with a `module_name`, a module that wraps it. */
export const runfilesSource = defineRule({
  name: "haskell_runfiles_source",
  attrs: { out: attr.output({ mandatory: true }), module_name: attr.string() },
  implementation(ctx) {
    const { module_name } = ctx.attr;
    for (const file of ctx.outputs("out")) ctx.actions.write(file, module_name ? localSource(module_name) : SOURCE);
    return [];
  },
});

/** `@rules_haskell//tools/runfiles`, which has the module `Bazel.Runfiles`. */
export const declareRunfilesLibrary: DeclarePackage = (builder) => {
  const deps = ["base", "directory", "filepath"];
  for (const name of deps) builder.add(haskellToolchainLibrary, { name });
  builder.add(runfilesSource, { name: "source", out: "Bazel/Runfiles.hs" });
  builder.add(haskellLibrary, { name: "runfiles", srcs: [":source"], deps, version: "0.12", ghcopts: ["-w"] });
};
