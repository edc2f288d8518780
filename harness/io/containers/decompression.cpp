#include "harness/io/containers/decompression.hpp"

#include <new>

#define ZLIB_CONST
#include <bzlib.h>
#include <fmt/core.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "harness/io/inputs/octets.hpp"

// The libraries are called directly, because a gate must tell a stream that is whole from one that
// is cut, and keep what came before the cut. Boost.Iostreams' filters do not offer that.
namespace northmark::io_detail {
namespace {

enum class Unpacking : std::uint8_t { going_on, archive_ended, damaged, too_large };

struct UnpackStep {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    Unpacking state = Unpacking::going_on;
};

void require_unpacker(bool is_ready) {
    if (!is_ready) {
        throw std::bad_alloc();
    }
}

/// Unpacks one archive.
class Unpacker {
public:
    Unpacker() = default;
    Unpacker(const Unpacker&) = delete;
    Unpacker& operator=(const Unpacker&) = delete;
    virtual ~Unpacker() = default;

    virtual UnpackStep step(Bytes in, std::span<std::byte> out) = 0;
};

class GzipUnpacker final : public Unpacker {
public:
    GzipUnpacker() { require_unpacker(inflateInit2(&state_, 16 + MAX_WBITS) == Z_OK); }
    ~GzipUnpacker() override { inflateEnd(&state_); }

    UnpackStep step(Bytes in, std::span<std::byte> out) override {
        state_.next_in = reinterpret_cast<const Bytef*>(in.data());
        state_.avail_in = static_cast<uInt>(in.size());
        state_.next_out = reinterpret_cast<Bytef*>(out.data());
        state_.avail_out = static_cast<uInt>(out.size());
        const int result = inflate(&state_, Z_NO_FLUSH);
        UnpackStep done{in.size() - state_.avail_in, out.size() - state_.avail_out};
        if (result != Z_OK && result != Z_BUF_ERROR) {
            done.state = result == Z_STREAM_END ? Unpacking::archive_ended : Unpacking::damaged;
        }
        return done;
    }

private:
    z_stream state_{};
};

class Bzip2Unpacker final : public Unpacker {
public:
    Bzip2Unpacker() { require_unpacker(BZ2_bzDecompressInit(&state_, 0, 0) == BZ_OK); }
    ~Bzip2Unpacker() override { BZ2_bzDecompressEnd(&state_); }

    UnpackStep step(Bytes in, std::span<std::byte> out) override {
        state_.next_in = const_cast<char*>(as_characters(in).data());  // Only read.
        state_.avail_in = static_cast<unsigned>(in.size());
        state_.next_out = reinterpret_cast<char*>(out.data());
        state_.avail_out = static_cast<unsigned>(out.size());
        const int result = BZ2_bzDecompress(&state_);
        UnpackStep done{in.size() - state_.avail_in, out.size() - state_.avail_out};
        if (result != BZ_OK) {
            done.state = result == BZ_STREAM_END ? Unpacking::archive_ended : Unpacking::damaged;
        }
        return done;
    }

private:
    bz_stream state_{};
};

/// Also zstd's own default limit.
constexpr std::size_t largest_dictionary = 128 * mebibyte;

class XzUnpacker final : public Unpacker {
public:
    XzUnpacker() {
        require_unpacker(lzma_stream_decoder(&state_, largest_dictionary, 0) == LZMA_OK);
    }
    ~XzUnpacker() override { lzma_end(&state_); }

    UnpackStep step(Bytes in, std::span<std::byte> out) override {
        state_.next_in = reinterpret_cast<const std::uint8_t*>(in.data());
        state_.avail_in = in.size();
        state_.next_out = reinterpret_cast<std::uint8_t*>(out.data());
        state_.avail_out = out.size();
        const lzma_ret result = lzma_code(&state_, LZMA_RUN);
        UnpackStep done{in.size() - state_.avail_in, out.size() - state_.avail_out};
        if (result == LZMA_STREAM_END) {
            done.state = Unpacking::archive_ended;
        } else if (result != LZMA_OK && result != LZMA_BUF_ERROR) {
            done.state = result == LZMA_MEMLIMIT_ERROR ? Unpacking::too_large : Unpacking::damaged;
        }
        return done;
    }

private:
    lzma_stream state_{};
};

class ZstdUnpacker final : public Unpacker {
public:
    ZstdUnpacker() { require_unpacker(state_ != nullptr); }
    ~ZstdUnpacker() override { ZSTD_freeDStream(state_); }

    UnpackStep step(Bytes in, std::span<std::byte> out) override {
        ZSTD_inBuffer from{in.data(), in.size(), 0};
        ZSTD_outBuffer to{out.data(), out.size(), 0};
        const std::size_t result = ZSTD_decompressStream(state_, &to, &from);
        UnpackStep done{from.pos, to.pos};
        if (result == 0) {
            done.state = Unpacking::archive_ended;
        } else if (ZSTD_getErrorCode(result) == ZSTD_error_frameParameter_windowTooLarge) {
            done.state = Unpacking::too_large;
        } else if (ZSTD_isError(result) != 0) {
            done.state = Unpacking::damaged;
        }
        return done;
    }

private:
    ZSTD_DStream* state_ = ZSTD_createDStream();
};

template <typename Kind>
std::unique_ptr<Unpacker> make_unpacker() {
    return std::make_unique<Kind>();
}

struct Compression {
    std::string_view name;
    std::string_view magic;
    std::unique_ptr<Unpacker> (*make)();
};

constexpr std::array<Compression, 5> compressions{{
    {"gzip", "\x1f\x8b\x08", make_unpacker<GzipUnpacker>},
    {"zstd", "\x28\xb5\x2f\xfd", make_unpacker<ZstdUnpacker>},
    {"zstd", "\x50\x2a\x4d\x18", make_unpacker<ZstdUnpacker>},  // pzstd's skippable frame.
    {"xz", "\xfd\x37\x7a\x58\x5a", make_unpacker<XzUnpacker>},
    {"bzip2", "BZh", make_unpacker<Bzip2Unpacker>},
}};

class UnpackedStream final : public OctetStream {
public:
    UnpackedStream(InputWindow packed, const Compression& compression)
        : packed_(std::move(packed)), compression_(compression) {}

    std::size_t read(std::span<std::byte> space) override {
        while (!damage_ && (unpacker_ || start_archive())) {
            const UnpackStep done = unpacker_->step(packed_.view(), space);
            packed_.consume(done.consumed);
            act_on(done);
            if (done.produced != 0) {
                return done.produced;
            }
        }
        return 0;
    }

    [[nodiscard]] std::optional<std::string> damage() const override { return damage_; }

private:
    /// Zeros may pad an archive.
    bool start_archive() {
        while (packed_.fill(1) && u8_at(packed_.view(), 0) == 0) {
            packed_.consume(1);
        }
        if (packed_.size() != 0) {
            unpacker_ = compression_.make();
        }
        return unpacker_ != nullptr;
    }

    void act_on(const UnpackStep& done) {
        const bool is_starved = done.consumed == 0 && done.produced == 0;
        if (done.state == Unpacking::archive_ended) {
            unpacker_.reset();
        } else if (done.state == Unpacking::too_large) {
            damage_ = fmt::format("the {} data needs over {} MiB of memory; unpack it into a pipe",
                                  compression_.name, largest_dictionary / mebibyte);
        } else if (done.state == Unpacking::damaged) {
            damage_ = fmt::format("the {} data is damaged at or before octet {}", compression_.name,
                                  packed_.offset());
        } else if (is_starved && !packed_.fill(packed_.size() + 1)) {
            damage_ = fmt::format("the {} data is cut short", compression_.name);
        }
    }

    InputWindow packed_;
    Compression compression_;
    std::unique_ptr<Unpacker> unpacker_;
    std::optional<std::string> damage_;
};

}  // namespace

InputWindow decompressed(InputWindow input) {
    constexpr std::size_t longest_magic = 5;
    input.fill(longest_magic);
    for (const Compression& compression : compressions) {
        if (as_characters(input.view()).starts_with(compression.magic)) {
            return InputWindow(std::make_unique<UnpackedStream>(std::move(input), compression));
        }
    }
    return input;
}

}  // namespace northmark::io_detail
