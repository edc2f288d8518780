#include "harness/values/decoding.hpp"

#include "harness/support/error.hpp"
#include "harness/support/ordered_work.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/valid_layouts.hpp"

namespace northmark {
namespace {

/// Small enough that a batch and its text stay in the CPU's cache.
constexpr std::size_t decoding_batch_octets = std::size_t{32} * 1024;
constexpr std::size_t decoding_batch_text = std::size_t{256} * 1024;

/// Counts the records of one edition that have a value outside its limits.
struct ValueCheck {
    ValidLayouts layouts{LayoutScope::values};
    std::vector<Fault> faults;
    std::uint64_t impossible = 0;

    void take(const Edition& edition, const Block& block) {
        if (!layouts.find_all(block)) [[unlikely]] {
            for_each_record(edition, block, [this](const Record& record) { take(record); });
        }
    }

    void take(const Record& record) {
        if (layouts.find(record.block(), record.offset_in_block()) == nullptr) [[unlikely]] {
            take_unknown(record);
        }
    }

    [[gnu::noinline]] void take_unknown(const Record& record) {
        faults.clear();
        check_record(record, faults);
        if (has_only_legal_values(faults)) {
            layouts.learn(record);
        }
        impossible += std::ranges::count(faults, Fit::faulty, fit_of) != 0 ? 1U : 0U;
    }
};

/// One worker's blocks, and the text that it makes of them.
class DecodingBatch {
public:
    DecodingBatch(std::unique_ptr<RecordFormat> format, Selection selection)
        : format_(std::move(format)), selection_(std::move(selection)) {}

    [[nodiscard]] bool is_empty() const { return entries_.empty() && undecoded_.empty(); }
    [[nodiscard]] bool is_full() const {
        return octets_.size() + undecoded_.size() * sizeof(Undecoded) >= most_octets_;
    }

    void add(const RecordPlace& place, const Block& block, const Edition* edition) {
        entries_.push_back({place, edition, block.offset, octets_.size(), block.octets.size()});
        append(octets_, block.octets);
    }
    void add(const Undecoded& undecoded) { undecoded_.push_back(undecoded); }

    void decode() {
        for (const Entry& entry : entries_) {
            decode(entry, {Bytes(octets_).subspan(entry.begin, entry.size), entry.offset});
        }
        std::ranges::stable_sort(undecoded_, {}, [](const Undecoded& each) {
            return std::tuple(each.place.input, each.place.packet, each.place.block);
        });
    }

    /// Leaves the batch empty.
    void deliver(const DecodingJob& job, OutputFile& out, DecodedCounts& counts) {
        out.write(text_.text());
        std::ranges::for_each(undecoded_, std::ref(job.on_undecoded));
        most_octets_ =
            std::min(decoding_batch_octets,
                     (octets_.size() + 1) * decoding_batch_text / (text_.text().size() + 1) + 1);
        text_.clear();
        octets_.clear();
        entries_.clear();
        undecoded_.clear();
        counts.records += std::exchange(records_, 0);
        for (auto& [edition, check] : value_checks_) {
            if (check.impossible != 0) {
                counts.impossible[edition] += std::exchange(check.impossible, 0);
            }
        }
    }

private:
    struct Entry {
        RecordPlace place;
        const Edition* edition;
        std::uint64_t offset;
        std::size_t begin;
        std::size_t size;
    };

    void decode(const Entry& entry, const Block& block) {
        if (entry.edition == nullptr) {
            add({entry.place, unknown_category(block)});
            return;
        }
        const Selection::Admitted admitted =
            selection_.sources.empty() && !selection_.where
                ? Selection::Admitted::all
                : selection_.admitted_in(block, *entry.edition, selection_rows_);
        if (admitted == Selection::Admitted::none) {
            return;
        }
        ValueCheck& value_check = value_checks_[entry.edition];
        const WrittenBlock written = admitted == Selection::Admitted::all
                                         ? write_all(entry, block, value_check)
                                         : write_selected(entry, block, value_check);
        records_ += written.records;
        if (written.fault &&
            selection_.admits_damage(block.category(), leading_source(*entry.edition, block))) {
            add({entry.place, *written.fault});
        }
    }

    WrittenBlock write_all(const Entry& entry, const Block& block, ValueCheck& value_check) {
        value_check.take(*entry.edition, block);
        return format_->write_block(entry.place, *entry.edition, block, text_);
    }

    [[gnu::noinline]] WrittenBlock write_selected(const Entry& entry, const Block& block,
                                                  ValueCheck& value_check) {
        WrittenBlock written;
        written.fault = for_each_record(*entry.edition, block, [&](const Record& record) {
                            if (selection_.admits(record)) {
                                format_->write(entry.place, record, text_);
                                value_check.take(record);
                                ++written.records;
                            }
                        }).fault;
        return written;
    }

    std::unique_ptr<RecordFormat> format_;
    Selection selection_;
    FieldRows selection_rows_;
    Buffer octets_;
    std::vector<Entry> entries_;
    std::vector<Undecoded> undecoded_;
    TextBuffer text_;
    std::size_t most_octets_ = 1024;  ///< Follows how much text the last batch gave.
    std::uint64_t records_ = 0;
    std::map<const Edition*, ValueCheck> value_checks_;
};

/// Cuts packets into blocks and fills batches with them.
class BatchFiller {
public:
    BatchFiller(PacketSource& packets, Editions& editions, DecodingJob& job)
        : packets_(packets), editions_(editions), job_(job) {}

    bool fill(DecodingBatch& batch) {
        while (!is_exhausted_ && !batch.is_full() && (batch.is_empty() || !job_.is_live)) {
            read_into(batch);
        }
        if (batch.is_empty() && failure_) {
            std::rethrow_exception(failure_);
        }
        return !batch.is_empty();
    }

private:
    /// A failure waits until what was read before it has been written.
    void read_into(DecodingBatch& batch) {
        try {
            const Packet* packet = packets_.next();
            is_exhausted_ = packet == nullptr;
            if (packet != nullptr && job_.selection.admits(*packet)) {
                add(*packet, batch);
            }
        } catch (const Error&) {
            failure_ = std::current_exception();
            is_exhausted_ = true;
        }
    }

    void add(const Packet& packet, DecodingBatch& batch) {
        const bool is_same_frame = packet.number == place_.packet && packet.input == place_.input;
        place_ = {packet.input, packet.number, is_same_frame ? place_.block : 0, packet.time};
        const bool takes_all = job_.selection.admits_all_records();
        bool has_selected = false;
        BlockReader blocks(packet.payload, packet.base_offset);
        while (const auto block = blocks.next()) {
            ++place_.block;
            if (takes_all || job_.selection.admits(block->category())) {
                batch.add(place_, *block, editions_.of(*block));
                has_selected = true;
            }
        }
        const auto fault = blocks.fault();
        if (fault && !packet.cut_short &&
            (has_selected || job_.selection.admits(static_cast<Category>(blocks.rest().front())))) {
            ++place_.block;
            batch.add({place_, *fault});
        }
    }

    PacketSource& packets_;
    Editions& editions_;
    DecodingJob& job_;
    RecordPlace place_;
    bool is_exhausted_ = false;
    std::exception_ptr failure_;
};

}  // namespace

DecodedCounts decode_records(PacketSource& packets, Editions& editions, DecodingJob job,
                             OutputFile& out) {
    TextBuffer header;
    job.make_format()->write_header(header);
    out.write(header.text());

    const std::size_t workers = job.is_live ? 1 : job.threads;
    // Apart in memory, so that workers share no cache line.
    std::vector<std::unique_ptr<DecodingBatch>> batches;
    batches.reserve(workers);
    for (std::size_t worker = 0; worker < workers; ++worker) {
        batches.push_back(std::make_unique<DecodingBatch>(job.make_format(), job.selection));
    }
    BatchFiller filler(packets, editions, job);
    DecodedCounts counts;
    run_in_order(workers,
                 {.take = [&](std::size_t worker) { return filler.fill(*batches[worker]); },
                  .process = [&](std::size_t worker) { batches[worker]->decode(); },
                  .deliver =
                      [&](std::size_t worker) {
                          batches[worker]->deliver(job, out, counts);
                          out.flush();
                      }});
    return counts;
}

}  // namespace northmark
