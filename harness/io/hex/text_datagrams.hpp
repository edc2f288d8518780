#pragma once

#include <deque>
#include <vector>

#include "harness/io/container.hpp"
#include "harness/io/hex/dump_line.hpp"
#include "harness/io/hex/text_line.hpp"
#include "harness/io/inputs/octets.hpp"

namespace northmark::io_detail {

/// A datagram or a problem, with the number of its first line.
struct TextEntry {
    std::uint64_t line = 0;
    TextLine content;
    bool is_dump = false;
};

/// Finds the datagrams in the lines of a text container. In hex text each is a line, or a dump:
/// lines whose offsets follow on from each other.
class TextDatagrams {
public:
    static constexpr std::size_t largest_dump = 4 * mebibyte;

    /// With `has_foreign_head`, digits before the first block are, in doubt, octets.
    TextDatagrams(Container container, bool has_foreign_head)
        : is_simple_(container == Container::simple), has_foreign_head_(has_foreign_head) {}

    void add(std::string_view line);
    /// After the last line.
    void finish();

    /// The next entry that is complete.
    [[nodiscard]] std::optional<TextEntry> take();

    [[nodiscard]] std::uint64_t lines_added() const { return line_; }

private:
    struct Dump {
        TextEntry entry;
        std::uint64_t start = 0;
        std::size_t offset_digits = 0;
        std::size_t last_line_size = 0;
        bool is_repeating = false;  ///< A "*" stands for copies of the last line.

        [[nodiscard]] std::uint64_t end() const { return start + entry.content.datagram.size(); }
    };

    [[nodiscard]] bool begins_dump(const DumpOffset& offset) const;
    [[nodiscard]] bool continues_dump(const DumpOffset& offset) const;
    void begin_dump(const DumpOffset& offset);
    void extend_dump(const DumpOffset& offset);
    void refuse_dump(std::string_view cause);
    void end_dump();
    void add_plain_line(std::string_view line);
    void release_unreadable();

    bool is_simple_;
    bool has_foreign_head_;
    std::uint64_t line_ = 0;
    std::optional<Dump> dump_;
    /// The last line, if it was no hex. Straight before a dump it is a caption, such as tcpdump's.
    std::optional<TextEntry> unreadable_;
    std::deque<TextEntry> complete_;
};

/// The entries of a whole text with LF line ends, up to `most` of them.
[[nodiscard]] std::vector<TextEntry> text_entries(std::string_view text, TextDatagrams datagrams,
                                                  std::size_t most = SIZE_MAX);

}  // namespace northmark::io_detail
