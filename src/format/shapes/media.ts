import { type TProperties, type TSchema, Type } from "typebox";
import {
  choice,
  fields,
  flag,
  integer,
  list,
  map,
  matching,
  named,
  openChoice,
  openFields,
  optional,
  text,
} from "./builders.js";

const MEDIA_TYPE = matching("^[a-z0-9_]+$", "lower-case letters, digits and underscores");

export const mediaReference = named(
  "MediaReference",
  fields("A piece of media. Give exactly one of file_path, url and base64.", {
    file_path: optional(text("A file, relative to the prompt's file.")),
    url: optional(text("The address of the media.")),
    base64: optional(text("The media's bytes, in base64.")),
    mime_type: text("The media type, such as image/png."),
    detail: optional(choice("How closely the model looks at an image.", ["low", "high", "auto"])),
    caption: optional(text("What the media shows.")),
  }),
);

export const contentPart = named(
  "ContentPart",
  fields("One part of a message: text, or a piece of media.", {
    type: text("text, image, audio, video or document.", MEDIA_TYPE),
    text: optional(text("The words of a text part.")),
    media: optional(mediaReference),
  }),
);

const example = named(
  "MultimodalExample",
  fields("A sample message, as documentation.", {
    name: text("The example's name."),
    description: optional(text("What it shows.")),
    role: choice("Who sends it.", ["user", "assistant", "system"]),
    parts: list("Its content.", contentPart, { minItems: 1 }),
  }),
);

/** In a manifest, 0 means no limit and an unknown format is a slip. Another compiler's pack may name any format. */
function mediaShape(form: "manifest" | "pack"): TSchema {
  const inManifest = form === "manifest";
  const name = (title: string, shape: TSchema): TSchema => (inManifest ? named(title, shape) : shape);
  const oneOf = inManifest ? choice : openChoice;
  const limit = (what: string) => optional(inManifest ? integer(`${what} 0 means no limit.`) : integer(what, 1));
  const common = (formats?: string[]): TProperties => ({
    max_size_mb: limit("The largest file, in megabytes."),
    allowed_formats: optional(list("The formats accepted.", formats ? oneOf("A format.", formats) : Type.String())),
  });
  const require_metadata = optional(flag("Whether the media must come with its metadata."));
  const timed = { max_duration_sec: limit("The longest recording, in seconds."), require_metadata };
  const audioFormats = ["mp3", "wav", "opus", "flac", "m4a", "aac", "ogg", ...(inManifest ? ["webm"] : [])];
  const videoFormats = ["mp4", "webm", "mov", "avi", "mkv", ...(inManifest ? ["ogg"] : [])];

  const image = fields("Limits on images.", {
    ...common(["jpeg", "jpg", "png", "webp", "gif", "bmp"]),
    default_detail: optional(oneOf("How closely the model looks by default.", ["low", "high", "auto"])),
    require_caption: optional(flag("Whether each image needs a caption.")),
    max_images_per_msg: limit("The most images in one message."),
  });
  const document = fields("Limits on documents.", {
    ...common(),
    max_pages: limit("The most pages."),
    require_metadata,
    extraction_mode: optional(choice("How the content is read.", ["text", "structured", "raw"])),
  });
  const properties = {
    enabled: flag("Whether the prompt takes media."),
    supported_types: optional(
      list("The kinds of media it takes.", text("image, audio, video or document.", MEDIA_TYPE)),
    ),
    image: optional(name("ImageConfig", image)),
    audio: optional(name("AudioConfig", fields("Limits on audio.", { ...common(audioFormats), ...timed }))),
    video: optional(name("VideoConfig", fields("Limits on video.", { ...common(videoFormats), ...timed }))),
    document: optional(name("DocumentConfig", document)),
    examples: optional(list("Sample messages.", example)),
  };
  const description = "The images, audio, video and documents that the prompt takes.";
  return inManifest
    ? fields(description, properties)
    : openFields(description, properties, { additionalProperties: map("Limits on another kind of media.") });
}

export const media = named("MediaConfig", mediaShape("manifest"));
export const packMedia = named("PackMedia", mediaShape("pack"));
