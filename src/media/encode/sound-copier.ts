import { EncodedAudioPacketSource, type EncodedPacket, EncodedPacketSink, type Input } from 'mediabunny';
import type { Sound } from '../contract.ts';
import { openInput } from '../video/container.ts';

/** Copies a sound track's packets in step with the frames, so that the muxer never has to hold many. */
export class SoundCopier {
  readonly source: EncodedAudioPacketSource;
  readonly #input: Input;
  readonly #sink: EncodedPacketSink;
  readonly #sound: Sound;
  #decoderConfig?: AudioDecoderConfig;
  #next: EncodedPacket | null = null;

  /** Undefined if no sound plays after the first frame. */
  static async open(sound: Sound): Promise<SoundCopier | undefined> {
    if (sound.file.size === 0) return undefined;
    const input = openInput(sound.file);
    const track = await input.getPrimaryAudioTrack();
    const [codec, decoderConfig] = [await track?.getCodec(), await track?.getDecoderConfig()];
    if (track && codec && decoderConfig) {
      const copier = new SoundCopier(input, new EncodedPacketSink(track), new EncodedAudioPacketSource(codec), sound);
      copier.#decoderConfig = decoderConfig;
      await copier.#skipToStart();
      if (copier.#next) return copier;
    }
    input.dispose();
    return undefined;
  }

  private constructor(input: Input, sink: EncodedPacketSink, source: EncodedAudioPacketSource, sound: Sound) {
    this.#input = input;
    this.#sink = sink;
    this.source = source;
    this.#sound = sound;
  }

  /** `time` is in seconds from the first frame. */
  async copyUntil(time: number): Promise<void> {
    const { start, end } = this.#sound;
    while (this.#next && this.#next.timestamp < Math.min(start + time, end)) {
      const timestamp = Math.max(0, this.#next.timestamp - start);
      await this.source.add(this.#next.clone({ timestamp }), { decoderConfig: this.#decoderConfig });
      this.#next = await this.#sink.getNextPacket(this.#next);
    }
  }

  close(): void {
    this.#input.dispose();
  }

  async #skipToStart(): Promise<void> {
    this.#next = (await this.#sink.getPacket(this.#sound.start - 0.001)) ?? (await this.#sink.getFirstPacket());
    while (this.#next && this.#next.timestamp < this.#sound.start - 0.001) {
      this.#next = await this.#sink.getNextPacket(this.#next);
    }
  }
}
