#include "harness/support/testing/files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace northmark::testing {

TemporaryFolder::TemporaryFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "northmark-test-XXXXXX";
    if (::mkdtemp(pattern.data()) == nullptr) {
        throw std::runtime_error("cannot make " + pattern);
    }
    folder_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

std::string TemporaryFolder::path(std::string_view name) const {
    return name.empty() ? folder_ : folder_ / name;
}

std::string TemporaryFolder::write(std::string_view name, std::string_view content) const {
    const std::filesystem::path file = folder_ / name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream(file, std::ios::binary) << content;
    return file;
}

std::string TemporaryFolder::write(std::string_view name, Bytes content) const {
    return write(name, {reinterpret_cast<const char*>(content.data()), content.size()});
}

std::string read_text(const std::filesystem::path& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw std::runtime_error("cannot read " + path.string());
    }
    std::ostringstream content;
    content << file.rdbuf();
    return content.str();
}

Buffer read_bytes(const std::filesystem::path& path) {
    const std::string text = read_text(path);
    const Bytes bytes = std::as_bytes(std::span(text));
    return {bytes.begin(), bytes.end()};
}

Buffer octets(std::string_view hex) {
    std::string digits(hex);
    std::erase(digits, ' ');
    return from_hex(digits).value();
}

std::string source_path(std::string_view relative) {
    return std::filesystem::path(NORTHMARK_SOURCE_DIR) / relative;
}

bool has_shared_data() {
    const char* folder = std::getenv("NORTHMARK_SHARED");
    return folder != nullptr && *folder != '\0';
}

std::string shared_path(std::string_view relative) {
    const char* folder = std::getenv("NORTHMARK_SHARED");
    return std::filesystem::path(folder == nullptr ? "" : folder) / relative;
}

}  // namespace northmark::testing
