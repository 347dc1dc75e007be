/** The Python library that finds runfiles, with the calls that programs written for Bazel make. */
export const RUNFILES_PY = `"""Finds the runfiles of a program."""

import os
import sys


class Runfiles:
    """Turns paths from the top of the runfiles into paths on this machine."""

    def __init__(self, directory=None, manifest=None):
        self._directory = directory and os.path.abspath(directory)
        self._manifest = manifest
        self._entries = dict(line.partition(" ")[::2] for line in _lines(manifest))
        rows = [line.split(",") for line in _lines(self._find("_repo_mapping"))]
        self._mapping = {(source, apparent): canonical for source, apparent, canonical in rows}

    @staticmethod
    def Create(env=None):
        """The runfiles that the environment names, or None."""
        env = os.environ if env is None else env
        if env.get("RUNFILES_MANIFEST_FILE"):
            return Runfiles.CreateManifestBased(env["RUNFILES_MANIFEST_FILE"])
        return Runfiles.CreateDirectoryBased(env["RUNFILES_DIR"]) if env.get("RUNFILES_DIR") else None

    @staticmethod
    def CreateDirectoryBased(runfiles_dir_path):
        return Runfiles(directory=runfiles_dir_path)

    @staticmethod
    def CreateManifestBased(manifest_path):
        return Runfiles(manifest=manifest_path)

    def Rlocation(self, path, source_repo=None):
        """Where a runfile would be. Its repository is named as source_repo, or else the caller's, knows it."""
        if not path:
            raise ValueError("the path is empty")
        if not isinstance(path, str):
            raise TypeError("the path must be a string")
        if os.path.isabs(path):
            return path
        if "//" in path or {".", ".."}.intersection(path.split("/")):
            raise ValueError('path is not normalized: "%s"' % path)
        repository, slash, rest = path.partition("/")
        if slash and self._mapping:
            source = self.CurrentRepository(2) if source_repo is None else source_repo
            repository = self._mapping.get((source, repository), repository)
        return self._find(repository + slash + rest)

    def CurrentRepository(self, frame=1):
        """The canonical name of the repository that holds the calling file; the main one's is empty."""
        _, found, rest = sys._getframe(frame).f_code.co_filename.rpartition(".runfiles/")
        name = rest.partition("/")[0] if found else ""
        return "" if name in ("_main", "__main__", os.environ.get("TEST_WORKSPACE")) else name

    def EnvVars(self):
        """The variables by which a child process finds the same runfiles."""
        if self._directory:
            return {"RUNFILES_DIR": self._directory, "JAVA_RUNFILES": self._directory}
        return {"RUNFILES_MANIFEST_FILE": self._manifest}

    def _find(self, path):
        if self._directory:
            return os.path.join(self._directory, path)
        listed = path
        while listed and listed not in self._entries:
            listed = listed.rpartition("/")[0]
        return (self._entries[listed] or listed) + path[len(listed):] if listed else None


def _lines(path):
    if not path or not os.path.isfile(path):
        return []
    with open(path, encoding="utf-8") as file:
        return file.read().splitlines()


Create = Runfiles.Create
CreateDirectoryBased = Runfiles.CreateDirectoryBased
CreateManifestBased = Runfiles.CreateManifestBased
`;
