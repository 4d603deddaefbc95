# Installs the Kaseya VSA agent, unless one is there. Written by terraform-provider-vsa.
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'

$package = 'Acme servers'
$url = 'https://vsa.example.com/mkDefault.asp?id=52000001'
$pause = if ($env:VSA_INSTALL_PAUSE) { [int]$env:VSA_INSTALL_PAUSE } else { 5 }

function Say($text) { Write-Output "VSA agent (${package}): $text" }
# The service's own name differs from tenant to tenant.
function Test-Agent { [bool](Get-Service -DisplayName '*Kaseya Agent*' -ErrorAction SilentlyContinue) }

function Get-Installer($file) {
    try {
        Invoke-WebRequest -UseBasicParsing -Uri $url -OutFile $file -TimeoutSec 900
    } catch {
        throw "the download failed ($($_.Exception.Message)). Check that this machine reaches the VSA server and trusts its certificate, and that the link is the one under Agent > Packages."
    }
    $stream = [IO.File]::OpenRead($file)
    try { $isProgram = $stream.ReadByte() -eq 77 -and $stream.ReadByte() -eq 90 } finally { $stream.Dispose() }
    if (-not $isProgram) { throw 'the link gave no installer for Windows. Compare it with the one under Agent > Packages, and check the type of the package.' }
}

if (Test-Agent) {
    Say 'an agent is installed already.'
    exit 0
}

$work = Join-Path ([IO.Path]::GetTempPath()) ('vsa-agent-' + [Guid]::NewGuid())
try {
    [Net.ServicePointManager]::SecurityProtocol = [Net.ServicePointManager]::SecurityProtocol -bor [Net.SecurityProtocolType]::Tls12
    New-Item -ItemType Directory -Path $work | Out-Null
    $file = Join-Path $work 'KcsSetup.exe'
    for ($try = 1; ; $try++) {
        try { Get-Installer $file; break } catch { if ($try -eq 8) { throw } }
        Say "try $try of 8 gave no installer."
        Start-Sleep -Seconds ($try * $pause)
    }

    # The installer's exit codes are not documented, so the service decides.
    $setup = Start-Process -FilePath $file -ArgumentList '/s', '/e' -PassThru
    if (-not $setup.WaitForExit(15 * 60 * 1000)) { throw 'the installer did not end within 15 minutes.' }
    for ($try = 1; -not (Test-Agent); $try++) {
        if ($try -gt 24) { throw "the installer ended with status $($setup.ExitCode), but no Kaseya Agent service appeared. Run this script as an administrator." }
        Start-Sleep -Seconds $pause
    }
    Say 'installed.'
} catch {
    [Console]::Error.WriteLine((Say $_.Exception.Message))
    exit 1
} finally {
    Remove-Item -LiteralPath $work -Recurse -Force -ErrorAction SilentlyContinue
}
