// The token's file gets a Unix mode.
[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]
