import { InputError } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import type { Sound, Span, VideoContainer } from '../contract.ts';
import type { Probe } from './probe.ts';
import { INPUT, OUTPUT } from './protocol.ts';
import { outputOf } from './run.ts';

const SAMPLE_RATE = 48_000;
const BITS_PER_CHANNEL = 80_000;
/** The channel layouts that AAC and Vorbis both name. Any other is mixed into the nearest. */
const LAYOUTS = 'aformat=channel_layouts=mono|stereo|3.0|5.0|5.1|7.1';

/** `priming` is the number of samples that the encoder puts before the sound. */
const ENCODERS: Record<VideoContainer, { filters: string[]; args: string; priming: number }> = {
  mp4: { filters: [LAYOUTS], args: '-c:a aac -aac_coder fast -f adts', priming: 1024 },
  webm: { filters: [LAYOUTS], args: '-c:a libvorbis -f webm', priming: 0 },
  mov: { filters: [], args: '-c:a pcm_s24le -f wav', priming: 0 },
};

/** Converts every sound track, cut to the sample. `span` is on ffmpeg's clock. */
export async function convertSounds(job: Job, video: Probe, span: Span, container: VideoContainer): Promise<Sound[]> {
  const encoder = ENCODERS[container];
  const filters = [
    `asetpts=PTS-(${span.start})/TB`,
    // Before resampling, which would smear what is outside into it.
    `atrim=start=0:end=${span.duration}`,
    // These two fill with silence wherever the track has nothing.
    `aresample=${SAMPLE_RATE}:async=1:min_hard_comp=0.01:first_pts=0`,
    'apad',
    `atrim=end_sample=${Math.round(span.duration * SAMPLE_RATE)}`,
    ...encoder.filters,
  ];
  const priming = encoder.priming / SAMPLE_RATE;
  const sounds: Sound[] = [];
  for (const [track, { stream, channels, isDefault }] of video.soundTracks.entries()) {
    job.advance('Converting the sound', track, video.soundTracks.length);
    const args = [
      ...['-v', 'error', '-copyts', '-i', INPUT, '-map', `0:${stream}`, '-af', filters.join(',')],
      ...['-b:a', String(BITS_PER_CHANNEL * channels), ...encoder.args.split(' '), OUTPUT],
    ];
    const { file, said } = await outputOf({ program: 'ffmpeg', args, file: video.file }, job.signal);
    if (file.size === 0) {
      throw new InputError(`Sound track ${track + 1} cannot be converted: ${said}. Export the video without sound.`);
    }
    sounds.push({ file, track: 0, isDefault, start: priming, end: priming + span.duration, priming });
  }
  return sounds;
}
