import { EncodedAudioPacketSource, type EncodedPacket, EncodedPacketSink, type Input, type Output } from 'mediabunny';
import type { Sound } from '../contract.ts';
import { openInput } from '../video/container.ts';

/** Slack in seconds, for clocks that round to a millisecond. */
const ROUNDING = 0.001;

/** Copies a sound track's packets in step with the frames, so that the muxer never has to hold many. */
export class SoundCopier {
  readonly #source: EncodedAudioPacketSource;
  readonly #input: Input;
  readonly #sink: EncodedPacketSink;
  readonly #sound: Sound;
  #decoderConfig?: AudioDecoderConfig;
  #next: EncodedPacket | null = null;

  /** Adds the track to `output`, unless none of it plays after the first frame. */
  static async open(sound: Sound, output: Output): Promise<SoundCopier | undefined> {
    const input = openInput(sound.file);
    try {
      const track = (await input.getAudioTracks())[sound.track];
      const source = new EncodedAudioPacketSource((await track.getCodec())!);
      const copier = new SoundCopier(input, new EncodedPacketSink(track), source, sound);
      copier.#decoderConfig = (await track.getDecoderConfig())!;
      await copier.#skipToStart();
      if (!copier.#next) return void input.dispose();
      const { packetCount } = await track.computePacketStats();
      output.addAudioTrack(source, { maximumPacketCount: packetCount, disposition: { default: sound.isDefault } });
      return copier;
    } catch (error) {
      input.dispose();
      throw error;
    }
  }

  private constructor(input: Input, sink: EncodedPacketSink, source: EncodedAudioPacketSource, sound: Sound) {
    this.#input = input;
    this.#sink = sink;
    this.#source = source;
    this.#sound = sound;
  }

  /** `time` is in seconds from the first frame. */
  async copyUntil(time: number): Promise<void> {
    const { start, end, priming } = this.#sound;
    while (this.#next && this.#next.timestamp < Math.min(start + time, end)) {
      const timestamp = Math.max(-priming, this.#next.timestamp - start);
      const duration = Math.min(this.#next.duration, end - this.#next.timestamp);
      await this.#source.add(this.#next.clone({ timestamp, duration }), { decoderConfig: this.#decoderConfig });
      this.#next = await this.#sink.getNextPacket(this.#next);
      // The muxer holds the other tracks back while it waits for more of this one.
      if (!this.#next) this.#source.close();
    }
  }

  close(): void {
    this.#input.dispose();
  }

  async #skipToStart(): Promise<void> {
    const from = this.#sound.start - this.#sound.priming - ROUNDING;
    this.#next = (await this.#sink.getPacket(from)) ?? (await this.#sink.getFirstPacket());
    while (this.#next && this.#next.timestamp < from) this.#next = await this.#sink.getNextPacket(this.#next);
  }
}
