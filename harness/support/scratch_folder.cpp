#include "harness/support/scratch_folder.hpp"

#include <cstdlib>
#include <filesystem>

#include "harness/support/error.hpp"

namespace northmark {

ScratchFolder::ScratchFolder()
    : path_(
          std::filesystem::absolute(std::filesystem::temp_directory_path() / "northmark-XXXXXX")) {
    if (::mkdtemp(path_.data()) == nullptr) {
        throw_system_error("cannot make the folder " + path_);
    }
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

}  // namespace northmark
