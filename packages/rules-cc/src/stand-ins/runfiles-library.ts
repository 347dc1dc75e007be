// The C++ library by which a program finds its data. It keeps to C++11, since it is compiled with the user's flags.

export const RUNFILES_HEADER = `// Finds the data files of a program, wherever it was started from.
#ifndef BUILDGRAPH_CC_RUNFILES_H_
#define BUILDGRAPH_CC_RUNFILES_H_

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace rules_cc {
namespace cc {
namespace runfiles {

// Each Create returns an object for the caller to delete, or else null, with the reason in error.
// A source_repository is the one whose names for repositories apply: pass BAZEL_CURRENT_REPOSITORY.
class Runfiles {
 public:
  typedef std::vector<std::pair<std::string, std::string> > Variables;

  virtual ~Runfiles();

  static Runfiles* CreateForTest(std::string* error = nullptr);
  static Runfiles* CreateForTest(const std::string& source_repository, std::string* error = nullptr);
  static Runfiles* Create(const std::string& argv0, std::string* error = nullptr);
  static Runfiles* Create(const std::string& argv0, const std::string& source_repository,
                          std::string* error = nullptr);
  static Runfiles* Create(const std::string& argv0, const std::string& manifest, const std::string& directory,
                          std::string* error = nullptr);
  static Runfiles* Create(const std::string& argv0, const std::string& manifest, const std::string& directory,
                          const std::string& source_repository, std::string* error = nullptr);

  // Where "repository/package/file" is, though it may not exist. Empty if the path is not normalized.
  std::string Rlocation(const std::string& path) const;
  std::string Rlocation(const std::string& path, const std::string& source_repository) const;

  // What a child process needs in its environment to find the same files.
  const Variables& EnvVars() const;

  std::unique_ptr<Runfiles> WithSourceRepository(const std::string& source_repository) const;

 private:
  struct Tree;
  Runfiles(std::shared_ptr<const Tree> tree, std::string source_repository);

  std::shared_ptr<const Tree> tree_;
  std::string source_repository_;
};

}  // namespace runfiles
}  // namespace cc
}  // namespace rules_cc

#endif
`;

export const OLD_RUNFILES_HEADER = `// The runfiles library, under the name that it has in @bazel_tools.
#ifndef BUILDGRAPH_TOOLS_CPP_RUNFILES_H_
#define BUILDGRAPH_TOOLS_CPP_RUNFILES_H_

#include "rules_cc/cc/runfiles/runfiles.h"

namespace bazel {
namespace tools {
namespace cpp {
namespace runfiles {
using ::rules_cc::cc::runfiles::Runfiles;
}
}  // namespace cpp
}  // namespace tools
}  // namespace bazel

#endif
`;

export const RUNFILES_SOURCE = String.raw`#include "rules_cc/cc/runfiles/runfiles.h"

#include <sys/stat.h>

#include <cstdlib>
#include <fstream>

namespace rules_cc {
namespace cc {
namespace runfiles {

using std::string;

namespace {

string Variable(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

bool IsDirectory(const string& path) {
  struct stat status;
  return stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

bool IsFile(const string& path) { return !IsDirectory(path) && std::ifstream(path).is_open(); }

// The path without this suffix, or nothing if it has another.
string Before(const string& path, const string& suffix) {
  const size_t length = path.size() - suffix.size();
  return path.size() > suffix.size() && path.substr(length) == suffix ? path.substr(0, length) : "";
}

string Unescape(const string& text) {
  string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    const bool escaped = text[i] == '\\' && i + 1 < text.size();
    const char c = text[escaped ? ++i : i];
    plain += !escaped ? c : c == 's' ? ' ' : c == 'n' ? '\n' : '\\';
  }
  return plain;
}

bool IsNormalized(const string& path) {
  const string padded = "/" + path + "/";
  return !path.empty() && path.find("//") == string::npos && padded.find("/./") == string::npos &&
         padded.find("/../") == string::npos;
}

}  // namespace

struct Runfiles::Tree {
  string directory;
  std::map<string, string> files;
  // Directories of repositories, by "source repository,apparent name".
  std::map<string, string> repositories;
  Variables variables;

  void ReadManifest(const string& path) {
    std::ifstream lines(path);
    for (string line; std::getline(lines, line);) {
      const size_t space = line.find(' ', 1);
      if (space == string::npos) continue;
      const string name = line.substr(0, space), target = line.substr(space + 1);
      // A leading space marks a line with escapes.
      if (name[0] == ' ') files[Unescape(name.substr(1))] = Unescape(target);
      else files[name] = target;
    }
  }

  void ReadRepositories() {
    std::ifstream lines(Locate("_repo_mapping"));
    for (string line; std::getline(lines, line);) {
      const size_t comma = line.rfind(',');
      if (comma != string::npos) repositories[line.substr(0, comma)] = line.substr(comma + 1);
    }
  }

  // A manifest lists a directory, and not the files in it.
  string Locate(const string& path) const {
    for (size_t end = path.size(); end != string::npos && end > 0; end = path.rfind('/', end - 1)) {
      const auto found = files.find(path.substr(0, end));
      if (found != files.end() && !found->second.empty()) return found->second + path.substr(end);
    }
    return directory.empty() ? "" : directory + "/" + path;
  }
};

Runfiles::Runfiles(std::shared_ptr<const Tree> tree, string source_repository)
    : tree_(std::move(tree)), source_repository_(std::move(source_repository)) {}

Runfiles::~Runfiles() {}

Runfiles* Runfiles::CreateForTest(string* error) { return CreateForTest("", error); }

Runfiles* Runfiles::CreateForTest(const string& source_repository, string* error) {
  return Create("", Variable("RUNFILES_MANIFEST_FILE"), Variable("TEST_SRCDIR"), source_repository, error);
}

Runfiles* Runfiles::Create(const string& argv0, string* error) { return Create(argv0, "", error); }

Runfiles* Runfiles::Create(const string& argv0, const string& source_repository, string* error) {
  return Create(argv0, Variable("RUNFILES_MANIFEST_FILE"), Variable("RUNFILES_DIR"), source_repository, error);
}

Runfiles* Runfiles::Create(const string& argv0, const string& manifest, const string& directory, string* error) {
  return Create(argv0, manifest, directory, "", error);
}

Runfiles* Runfiles::Create(const string& argv0, const string& given_manifest, const string& given_directory,
                           const string& source_repository, string* error) {
  string manifest = given_manifest, directory = given_directory;
  if (!IsFile(manifest) && !IsDirectory(directory) && !argv0.empty()) directory = argv0 + ".runfiles";
  if (!IsFile(manifest)) manifest = directory + "/MANIFEST";
  if (!IsFile(manifest)) manifest = directory + "_manifest";
  if (!IsFile(manifest)) manifest.clear();
  // One of these is empty.
  if (!IsDirectory(directory)) directory = Before(manifest, "/MANIFEST") + Before(manifest, "_manifest");
  if (!IsDirectory(directory)) directory.clear();
  if (manifest.empty() && directory.empty()) {
    if (error) *error = "cannot find the runfiles of '" + argv0 + "'";
    return nullptr;
  }

  const auto tree = std::make_shared<Tree>();
  tree->directory = directory;
  tree->variables = {{"RUNFILES_MANIFEST_FILE", manifest}, {"RUNFILES_DIR", directory}, {"JAVA_RUNFILES", directory}};
  tree->ReadManifest(manifest);
  tree->ReadRepositories();
  return new Runfiles(tree, source_repository);
}

string Runfiles::Rlocation(const string& path) const { return Rlocation(path, source_repository_); }

string Runfiles::Rlocation(const string& path, const string& source_repository) const {
  if (!IsNormalized(path)) return "";
  if (path[0] == '/') return path;
  const size_t slash = path.find('/');
  const auto mapped = tree_->repositories.find(source_repository + "," + path.substr(0, slash));
  const bool is_mapped = slash != string::npos && mapped != tree_->repositories.end();
  return tree_->Locate(is_mapped ? mapped->second + path.substr(slash) : path);
}

const Runfiles::Variables& Runfiles::EnvVars() const { return tree_->variables; }

std::unique_ptr<Runfiles> Runfiles::WithSourceRepository(const string& source_repository) const {
  return std::unique_ptr<Runfiles>(new Runfiles(tree_, source_repository));
}

}  // namespace runfiles
}  // namespace cc
}  // namespace rules_cc
`;
