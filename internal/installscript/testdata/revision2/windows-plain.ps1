# Installs the Kaseya VSA agent, unless one is there. Written by terraform-provider-vsa.
# It is one command, in a scope of its own, so other steps can go before and after it.
# Keep the empty line that follows it: on standard input, PowerShell runs nothing without it.
& {
    [CmdletBinding()] param()
    Set-StrictMode -Off
    $PSDefaultParameterValues = @{}
    $PSNativeCommandUseErrorActionPreference = $false
    $ProgressPreference = 'SilentlyContinue'
    $package = 'Acme servers'
    $url = 'https://vsa.example.com/mkDefault.asp?id=52000001'
    $pause = if ($env:VSA_INSTALL_PAUSE) { [int]$env:VSA_INSTALL_PAUSE } else { 5 }
    $refusal = 'the link redirects to an address that is not https. Mend the redirect, or set download_url.'
    function Format-VsaMessage($text) { "VSA agent (${package}): $text" }
    # The service's own name differs from tenant to tenant.
    function Test-VsaAgent { [bool](Get-Service -DisplayName '*Kaseya Agent*' -ErrorAction SilentlyContinue) }
    # Windows PowerShell by itself would follow a redirect out of TLS.
    function Save-VsaLink($file) {
        $from = [Uri]$url
        foreach ($hop in 1..6) {
            if ($from.Scheme -ne 'https') { throw $refusal }
            $request = [Net.WebRequest]::Create($from)
            $request.AllowAutoRedirect = $false
            try { $response = $request.GetResponse() } catch [Net.WebException] {
                if (-not ($response = $_.Exception.Response)) { throw }
            }
            try {
                if ([int]$response.StatusCode -eq 200) {
                    $output = [IO.File]::Create($file)
                    try { $response.GetResponseStream().CopyTo($output) } finally { $output.Dispose() }
                    return
                }
                if (-not $response.Headers['Location']) { throw "status $([int]$response.StatusCode)" }
                $from = [Uri]::new($from, $response.Headers['Location'])
            } finally { $response.Close() }
        }
        throw 'too many redirects'
    }
    function Save-VsaInstaller($file) {
        try { Save-VsaLink $file } catch {
            if (($cause = $_.Exception.GetBaseException().Message) -eq $refusal) { throw }
            $failure = "the download failed ($cause). Check that this machine reaches the VSA server and trusts its certificate, and that the link is the one under Agent > Packages."
            throw $failure
        }
        $stream = [IO.File]::OpenRead($file)
        try { $isProgram = $stream.ReadByte() -eq 77 -and $stream.ReadByte() -eq 90 } finally { $stream.Dispose() }
        if (-not $isProgram) { throw 'the link gave no installer for Windows. Compare it with the one under Agent > Packages, and check the type of the package.' }
    }
    function Install-VsaAgent {
        $ErrorActionPreference = 'Stop'
        if (Test-VsaAgent) { return Format-VsaMessage 'an agent is installed already. A disk that was cloned with it gets no account of its own: build images without the agent.' }
        $work = [IO.Directory]::CreateDirectory((Join-Path ([IO.Path]::GetTempPath()) "vsa-agent.$([Guid]::NewGuid())")).FullName
        $protocols = [Net.ServicePointManager]::SecurityProtocol
        try {
            [Net.ServicePointManager]::SecurityProtocol = $protocols -bor [Net.SecurityProtocolType]::Tls12
            $file = Join-Path $work 'KcsSetup.exe'
            for ($try = 1; ; $try++) {
                try { Save-VsaInstaller $file; break } catch { if ($try -eq 8 -or $_.Exception.Message -eq $refusal) { throw } }
                Format-VsaMessage "try $try of 8 gave no installer."
                Start-Sleep -Seconds ($try * $pause)
            }
            # The installer's exit codes are not documented, so the service decides.
            $setup = Start-Process -FilePath $file -ArgumentList '/s', '/e' -PassThru
            if (-not $setup.WaitForExit(15 * 60 * 1000)) { throw 'the installer did not end within 15 minutes.' }
            for ($try = 1; -not (Test-VsaAgent); $try++) {
                if ($try -gt 24) { throw "the installer ended with status $($setup.ExitCode), but no Kaseya Agent service appeared. Run this script as an administrator." }
                Start-Sleep -Seconds $pause
            }
            Format-VsaMessage 'installed.'
        } finally {
            [Net.ServicePointManager]::SecurityProtocol = $protocols
            Remove-Item -LiteralPath $work -Recurse -Force -ErrorAction SilentlyContinue
        }
    }
    try { Install-VsaAgent; $global:LASTEXITCODE = 0; return } catch { $message = Format-VsaMessage $_.Exception.Message }
    $global:LASTEXITCODE = 1
    [Console]::Error.WriteLine($message)
    $PSCmdlet.WriteError([Management.Automation.ErrorRecord]::new([Exception]::new($message), 'VsaAgentNotInstalled', 'NotInstalled', $null))
    # A process that was started for a script file ends with 0 after an error that did not stop it.
    if ($PSCommandPath -and [Environment]::CommandLine.Contains([IO.Path]::GetFileName($PSCommandPath))) { $Host.SetShouldExit(1) }
}

