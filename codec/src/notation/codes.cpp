#include "notation/codes.hpp"

#include <algorithm>

#include "notation/names.hpp"

namespace northmark::detail {
namespace {

constexpr std::size_t max_codes = 4096;

/// A label may start with a digit, so only the colon tells that an entry has a number.
bool starts_with_code_number(Scanner scanner) {
    if (!scanner.at_digit()) {
        return false;
    }
    scanner.word("a code");
    return scanner.at(':');
}

}  // namespace

void erase_codes(std::vector<Code>& codes, std::uint64_t first, std::uint64_t last) {
    const auto begin = std::partition_point(codes.begin(), codes.end(),
                                            [&](const Code& code) { return code.last < first; });
    const auto end = std::partition_point(begin, codes.end(),
                                          [&](const Code& code) { return code.first <= last; });
    if (begin == end) {
        return;
    }
    std::vector<Code> remnants;
    if (begin->first < first) {
        remnants.emplace_back(*begin).last = first - 1;
    }
    if (std::prev(end)->last > last) {
        remnants.emplace_back(*std::prev(end)).first = last + 1;
    }
    codes.insert(codes.erase(begin, end), remnants.begin(), remnants.end());
}

void set_code(Structure& element, Code code, const Location& where) {
    if (element.bits < 64 && code.last >> element.bits != 0) {
        throw DefinitionError(where, "code " + std::to_string(code.last) + " does not fit " +
                                         std::to_string(element.bits) + " bits");
    }
    if (element.codes.size() >= max_codes) {
        throw DefinitionError(where, "a table may not have more than 4096 entries");
    }
    erase_codes(element.codes, code.first, code.last);
    const auto place =
        std::partition_point(element.codes.begin(), element.codes.end(),
                             [&](const Code& other) { return other.last < code.first; });
    element.codes.insert(place, std::move(code));
}

Code read_code_range(Scanner& scanner) {
    const Scanner before = scanner;
    Code code;
    code.first = scanner.whole_number("a code");
    code.last = scanner.accept_symbol("..") ? scanner.whole_number("a code") : code.first;
    if (code.last < code.first) {
        before.fail("this range ends before it starts");
    }
    return code;
}

Code CodeReader::read_number(Scanner& scanner) const {
    if (!starts_with_code_number(scanner)) {
        return {.first = next_, .last = next_};
    }
    Code code = read_code_range(scanner);
    scanner.expect_symbol(":");
    return code;
}

void CodeReader::read_entries(Scanner& scanner) {
    if (element_->shape != Shape::element || element_->content != Content::code) {
        scanner.fail("only a field of a code type, such as code8, has codes");
    }
    do {
        const Location where = scanner.where();
        Code code = read_number(scanner);
        if (std::any_of(stated_.begin(), stated_.end(), [&](const Code& other) {
                return other.first <= code.last && code.first <= other.last;
            })) {
            throw DefinitionError(where, "this code is already in the table");
        }
        stated_.push_back(code);
        next_ = code.last + 1;

        code.label = scanner.text_until("|}@#");
        if (code.label.empty()) {
            scanner.fail_expecting("a label");
        }
        if (scanner.accept_symbol("@")) {
            code.kind = read_message_kind(scanner);
        }
        set_code(*element_, std::move(code), where);
    } while (scanner.accept_symbol("|"));
}

}  // namespace northmark::detail
