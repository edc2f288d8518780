#pragma once

#include "notation/syntax/scanner.hpp"

namespace northmark::detail {

/// Takes the numbers `first` to `last` out of a table that is in ascending order.
void erase_codes(std::vector<Code>& codes, std::uint64_t first, std::uint64_t last);

/// Puts `code` into the table of `element`, in the place of any that it overlaps. Throws when the
/// element's bits cannot hold it.
void set_code(Structure& element, Code code, const Location& where);

/// Reads "5" or "64..127".
[[nodiscard]] Code read_code_range(Scanner& scanner);

/// Reads the entries of one table, which may go on over several lines, into an element.
class CodeReader {
public:
    explicit CodeReader(Structure& element) : element_(&element) {}

    /// Reads "1: north | sector | 64..127: free". An entry without a number follows the one before.
    void read_entries(Scanner& scanner);

private:
    Code read_number(Scanner& scanner) const;

    Structure* element_;
    std::uint64_t next_ = 0;
    std::vector<Code> stated_;
};

}  // namespace northmark::detail
