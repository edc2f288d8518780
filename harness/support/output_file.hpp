#pragma once

#include <span>
#include <string>
#include <string_view>

#include "harness/support/file_descriptor.hpp"
#include "northmark/codec/bytes.hpp"

namespace northmark {

/// Throws `Error` when `output` is one of `inputs` under any name, or a file in an input folder.
/// "-" stands for stdin among the inputs, and for stdout as the output.
void refuse_to_overwrite(const std::string& output, std::span<const std::string> inputs);

/// Writes all of `bytes`, or throws `Error` with `name` and the cause.
void write_fully(int descriptor, Bytes bytes, std::string_view name);

/// A file that appears whole or not at all: until `commit` it has no name, or a temporary one, and
/// what stood under its name is untouched. "-", pipes and devices are written directly.
class OutputFile {
public:
    /// Throws `Error` when the file cannot be made, or is one of `inputs`.
    explicit OutputFile(std::string path, std::span<const std::string> inputs = {});
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    /// Buffered. Throws `Error` on a full disk or a closed pipe.
    void write(Bytes bytes);
    void write(std::string_view text) { write(std::as_bytes(std::span(text))); }
    void flush();
    void commit();

private:
    void open_unnamed();

    std::string path_;
    std::string shown_name_;
    std::string temporary_path_;  ///< Empty when writing directly.
    bool is_unnamed_ = false;
    FileDescriptor file_;
    Buffer pending_;
};

}  // namespace northmark
