#include "harness/compare/diff/compared_record.hpp"

#include <stdexcept>

#include <fmt/core.h>

#include "harness/support/packet.hpp"
#include "northmark/codec/record_reader.hpp"
#include "reports/model/wording.hpp"

namespace northmark {

ComparedRecord::ComparedRecord(std::uint64_t packet, const Record& record)
    : place_{packet, record.offset()},
      edition_(&record.edition()),
      category_(edition_->category()),
      source_(record.source()) {
    const std::size_t size = block_header_size + record.octets().size();
    std::byte* const block = make_room(size);
    block[0] = static_cast<std::byte>(category_);
    block[1] = static_cast<std::byte>(size >> 8);
    block[2] = static_cast<std::byte>(size);
    std::copy(record.octets().begin(), record.octets().end(), block + block_header_size);
}

ComparedRecord::ComparedRecord(ComparedPlace place, Category category, Bytes undecoded)
    : place_(place), category_(category) {
    std::copy(undecoded.begin(), undecoded.end(), make_room(undecoded.size()));
}

std::byte* ComparedRecord::make_room(std::size_t size) {
    size_ = size;
    if (size <= short_.size()) {
        return short_.data();
    }
    long_.resize(size);
    return long_.data();
}

Record ComparedRecord::decode() const {
    RecordReader reader(*edition_, block());
    const Record* record = reader.next();
    if (record == nullptr) {
        throw std::logic_error("a record cannot be decoded without the rest of its block");
    }
    return *record;
}

bool ComparedRecord::is_identical_to(const ComparedRecord& other) const {
    return category_ == other.category_ && (edition_ == nullptr) == (other.edition_ == nullptr) &&
           are_same_octets(stored(), other.stored());
}

std::string ComparedRecord::describe() const {
    std::string text = to_string(category_);
    if (edition_ == nullptr) {
        return fmt::format("{}, {} that cannot be decoded", text, counted(size_, "octet"));
    }
    if (source_) {
        text += ' ' + to_string(*source_);
    }
    const Record record = decode();
    if (const auto time = record.get(Role::time)) {
        text += fmt::format(", time {} s", format_number(time->number()));
    }
    if (const auto track = record.get(Role::track_number)) {
        text += fmt::format(", track {}", track->raw());
    }
    return text;
}

}  // namespace northmark
