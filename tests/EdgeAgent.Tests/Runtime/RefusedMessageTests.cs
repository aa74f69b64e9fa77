using EdgeAgent.Outputs.Telemetry;

namespace EdgeAgent.Tests.Runtime;

public class RefusedMessageTests
{
    private readonly RefusedMessages refused = new();

    [Fact]
    public void One_lost_connection_sets_nothing_aside()
    {
        var message = new MqttMessage("t/A/event", [], 1);
        Assert.False(refused.NoteHangUp(message, 0));
        refused.NoteSent(message);
        Assert.False(refused.NoteHangUp(message with { EventId = 2 }, 1));
        Assert.Null(refused.Problem);
    }

    [Fact]
    public void A_refused_state_is_tried_again_ever_less_often_and_always_with_the_newest()
    {
        var state = new MqttMessage("t/A/state", [1]);
        Assert.Equal([false, true], [refused.NoteHangUp(state, 0), refused.NoteHangUp(state, 1)]);
        Assert.True(refused.IsForbidden(state));
        refused.Keep(state with { Payload = [2] });
        Assert.Null(refused.DueForRetry(30));
        Assert.Equal([2], refused.DueForRetry(31)!.Payload);
        refused.NoteHangUp(refused.DueForRetry(31)!, 31);
        Assert.Null(refused.DueForRetry(90));
        refused.NoteSent(refused.DueForRetry(91)!);
        Assert.Equal((null, false), (refused.Problem, refused.IsForbidden(state)));
    }

    [Fact]
    public void One_refused_event_does_not_hold_back_its_topic_but_three_do()
    {
        var forbidden = new List<bool>();
        for (int id = 1; id <= 3; id++)
        {
            refused.NoteHangUp(new("t/A/event", [], id), 0);
            refused.NoteHangUp(new("t/A/event", [], id), 0);
            forbidden.Add(refused.IsForbidden(new("t/A/event", [], id + 1)));
        }
        Assert.Equal([false, false, true], forbidden);
        refused.NoteHangUp(refused.DueForRetry(100)!, 100);
        Assert.Equal([2, 3, 1], refused.SetAside.Select(message => message.EventId!.Value));
    }
}
