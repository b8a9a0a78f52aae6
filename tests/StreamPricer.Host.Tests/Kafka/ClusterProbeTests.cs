using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Host.Tests.Kafka;

public sealed class ClusterProbeTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ClusterWhoseControllerIsSilent_IsTakenForTheEmbeddedOneOnlyByItsId(bool givesId)
    {
        using var broker = EmbeddedBroker.Start();
        broker.NameController(0);
        if (!givesId)
            broker.Limit(EmbeddedBroker.Request.Metadata, newestVersion: 1);
        var clients = new KafkaClients(new Settings { Brokers = broker.Address }, NullLogger.Instance);
        using var probe = new ClusterProbe(clients);

        probe.WaitFor([clients.Settings.Topics.Quotes], CancellationToken.None);

        Assert.Equal(givesId, clients.IsEmbedded);
    }

    [Theory]
    [InlineData("plaintext", "as they do when they expect TLS")]
    [InlineData("ssl", "certificate is not trusted")]
    public async Task ListenerWithItsOwnCertificate_IsNotCalledSilent(string protocol, string expected)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        _ = ShakeHandsAsync(listener, certificate);

        await ExpectAsync($"{listener.LocalEndpoint}", expected, ("security.protocol", protocol));
    }

    [Fact]
    public async Task RefusedLogin_IsNotCalledSilence()
    {
        using var broker = EmbeddedBroker.Start();

        await ExpectAsync(
            broker.Address,
            "the brokers refuse the login",
            ("security.protocol", "sasl_plaintext"), ("sasl.mechanism", "PLAIN"), ("sasl.username", "desk"), ("sasl.password", "hunter2"));
    }

    [Theory]
    [InlineData("SASL authentication error: Authentication failed: Invalid username or password (after 3ms in state AUTH_REQ)", "login")]
    [InlineData("SSL handshake failed: Disconnected: connection reset by peer (after 1ms in state SSL_HANDSHAKE)", "may not speak TLS")]
    [InlineData("Disconnected: connection closed by peer (after 0ms in state UP)", "expect a login")]
    [InlineData("Connection setup timed out in state APIVERSION_QUERY (after 30002ms in state APIVERSION_QUERY)", "no broker answers")]
    public void FailedConnection_IsExplainedEvenIfAnotherBrokerIsDown(string note, string expected)
    {
        var faults = new ConnectionFaults();

        faults.Note($"[thrd:a:9092/bootstrap]: a:9092/bootstrap: {note}");
        faults.Note("[thrd:b:9092/bootstrap]: b:9092/bootstrap: Connection refused (after 0ms in state CONNECT)");

        Assert.Contains(expected, faults.Explain("a:9092,b:9092", "Local: Broker transport failure"), StringComparison.Ordinal);
    }

    [Fact]
    public void BrokerThatHangsUpAfterItHasAnswered_IsOnlyDown()
    {
        var faults = new ConnectionFaults();
        faults.Clear();

        faults.Note("a:9092/1: Disconnected: connection closed by peer (after 0ms in state APIVERSION_QUERY)");

        Assert.StartsWith("no broker answers", faults.Explain("a:9092", ""), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("kafka")]
    [InlineData("a:9092, b:9093")]
    [InlineData("SASL_SSL://kafka:9093")]
    [InlineData("[::1]:9092")]
    [InlineData("::1")]
    public void Address_ThatLibrdkafkaCanUse_IsTaken(string brokers) => Assert.Equal(brokers, BrokerList.Checked(brokers));

    [Theory]
    [InlineData("localhost:notaport")]
    [InlineData("localhost:")]
    [InlineData("localhost:9092,localhost:65536")]
    [InlineData("[::1]:0")]
    public void Address_WithNoPortAfterItsColon_IsRefused(string brokers) =>
        Assert.Contains("HOST:PORT", Assert.Throws<BadInputException>(() => BrokerList.Checked(brokers)).Message, StringComparison.Ordinal);

    private static async Task ExpectAsync(string brokers, string expected, params (string, string)[] security)
    {
        await using var pricer = new LocalPricer(new Settings { Brokers = brokers, Kafka = security.ToDictionary() });
        await Eventually.ClearAsync(() =>
            pricer.Service.NotReady is var why && why!.Contains(expected, StringComparison.Ordinal) ? null : why);
        Assert.DoesNotContain("hunter2", $"{pricer.Service.NotReady} {pricer.Log}", StringComparison.Ordinal);
    }

    private static async Task ShakeHandsAsync(TcpListener listener, X509Certificate2 certificate)
    {
        while (true)
        {
            using var client = await listener.AcceptTcpClientAsync();
            await using var tls = new SslStream(client.GetStream());
            try
            {
                await tls.AuthenticateAsServerAsync(certificate);
            }
            catch (Exception failure) when (failure is AuthenticationException or IOException)
            {
                // As a broker does, it hangs up.
            }
        }
    }
}
