#include "harness/cli/options/shard_job.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

#include <fmt/format.h>
#include <zlib.h>

#include "harness/io/recording.hpp"
#include "reports/model/wording.hpp"

namespace northmark::cli {

namespace {

/// Of the size and both ends: every shard does this for every file, and must not read them all.
std::uint64_t checksum_of_file(const std::string& path, std::uint64_t sum) {
    constexpr std::streamoff end_size = 1 << 20;
    if (!std::filesystem::is_regular_file(path)) {
        return sum;
    }
    const auto size = static_cast<std::streamoff>(std::filesystem::file_size(path));
    std::string content = std::to_string(size);
    std::ifstream file(path, std::ios::binary);
    std::string part(static_cast<std::size_t>(std::min(size, end_size)), '\0');
    for (const std::streamoff begin : {std::streamoff{0}, size - std::ssize(part)}) {
        file.seekg(begin).read(part.data(), std::ssize(part));
        content += part;
    }
    return ::crc32_z(sum, reinterpret_cast<const Bytef*>(content.data()), content.size());
}

std::string checksum_of_files(const std::vector<std::string>& files) {
    std::uint64_t sum = 0;
    for (const std::string& file : files) {
        sum = checksum_of_file(file, sum);
    }
    return fmt::format("{:08x}", sum);
}

std::string value_in_any_place(const std::string& option, const std::string& value) {
    if ((option == "profile" || option == "baseline" || option == "specs") &&
        std::filesystem::exists(value)) {
        return checksum_of_files(files_in({value}));
    }
    // Each machine may have its own path to the system under test.
    const std::size_t path = option == "var" ? value.find("=/") : std::string::npos;
    return path == std::string::npos ? value : value.substr(0, path + 1) + "PATH";
}

}  // namespace

ShardJob shard_job(std::string command, Shard shard, const Arguments& arguments,
                   const std::vector<std::string>& files) {
    constexpr auto without_effect =
        std::to_array<std::string_view>({"artefacts", "color", "evidence", "fail-fast", "jobs",
                                         "max-findings", "minimize", "report", "shard", "threads"});
    std::vector<std::string> words;
    for (const auto& [option, values] : arguments.all_given()) {
        if (std::ranges::count(without_effect, option) == 0) {
            words.push_back("--" + option);
            for (const std::string& value : values) {
                words.push_back(value_in_any_place(option, value));
            }
        }
    }
    return {std::move(command), shard,
            fmt::format("{}, checksum {}", counted(files.size(), "file"), checksum_of_files(files)),
            fmt::to_string(fmt::join(words, " "))};
}

}  // namespace northmark::cli
